#include <fmt/format.h>

#include <numbers>

#include "runtime/numerics/simulate/sampler.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

TEST_CASE("runs follow their closed forms at any scale") {
  const double scale = GENERATE(1e-12, 1.0, 1e12);
  const double speed = GENERATE(1e-9, 1.0, 1e9);
  const Ready ready(fmt::format("2A -{}-> B -{}-> C; A = {}", speed / scale, speed, 3 * scale));
  CHECK_THAT(ready.at(2 / speed, "A"), WithinRel(3 * scale / 13, 1e-8));
  CHECK_THAT(ready.at(2 / speed, "A + 2*B + 2*C"), WithinRel(3 * scale, 1e-12));
}

TEST_CASE("the cookbook's constant spreads by less than 2e-8") {
  const auto ready = Ready::example("rabbits_foxes_cookbook",
                                    GENERATE(std::vector<std::string>{"u=6", "v=3"}, std::vector<std::string>{}));
  std::vector<double> seen;
  sample(ready->kernel, ready->values.parameters, ready->values.start, {15}, 1000,
         std::vector{ready->expr("u^(c/a)*v*exp(-(b/a)*(d*u + v))")},
         [&](double, std::span<const double> row) { seen.push_back(row[0]); });
  CHECK(std::ranges::max(seen) - std::ranges::min(seen) < 2e-8 * seen[0]);
}

TEST_CASE("a population comes back from next to nothing") {
  CHECK_THAT(Ready("X -k-> 0; k = 1; X = 1; at 300: k = -1").at(600, "X"), WithinRel(1, 1e-6));
  CHECK_THAT(Ready("0 -1e-40-> X; X -1-> 2X").at(100, "X"), WithinRel(1e-40 * std::exp(100), 1e-7));
}

TEST_CASE("what can grow back keeps its relative accuracy, however many species stand beside it") {
  // I = e^(−t) until t = 40. Then E + 2I grows as e^t, and E − 2I decays.
  const std::string lockdown = GENERATE("I -b-> I + E; E -1-> I; I -1-> R", "E' = b*I - E; I' = E - I; R' = I",
                                        "E' = b*I*(1 - E/1e30) - E; I' = E - I; R' = I");
  const std::string other = GENERATE("P{0} -0.001-> 0; P{0} = 1e9", "P{0} -1e6-> P{1}", "R -1-> P{0}; P{0} -1-> P{1}");
  std::string text = lockdown + "; I = 1; b = 0; at 40: b = 4; P0 -1-> 0; 0 -1-> P0\n";
  for (int i = 1; i < 80; ++i) text += fmt::format(fmt::runtime(other + "\n"), i, i + 1);
  if (lockdown.ends_with("R' = I")) text.replace(text.find("R' = I"), 6, "0 -I-> R");
  CAPTURE(lockdown, other);
  const Ready ready(text);
  const RunResult result = ready.run_to(70);
  CHECK_THAT(result.state[ready.index("I")], WithinRel(std::exp(-10) / 2, 1e-5));
  CHECK_FALSE(result.relaxed);
}

TEST_CASE("a swing that has died away grows back as it should") {
  // The radius is exp(t²/2 − 12t), which falls to 5e-32.
  CHECK_THAT(Ready("x' = m*x - y; y' = x + m*y; m' = 1; m = -12; x = 1").at(24, "x"), WithinRel(std::cos(24), 1e-6));
}

TEST_CASE("species at rest do not dilute the error of a stiff step") {
  const std::string swing = "x' = y; y' = -x; x = 1; z' = -1e6*(z - x)\n";
  std::string crowd = swing;
  for (int i = 0; i < 900; ++i) crowd += fmt::format("p{0}' = 0; p{0} = 1\n", i);
  const auto error = [](const std::string& text) {
    const RunResult result = Ready(text).run_to(50, {1e-6, 1e-9});
    return std::hypot(result.state[0] - std::cos(50), result.state[1] + std::sin(50));
  };
  CHECK(error(crowd) < 3 * error(swing));
}

TEST_CASE("accuracy that is given up is reported") {
  const auto relaxed = [](const std::string& text, double end) { return Ready(text).run_to(end).relaxed; };
  // e^(−691) is about 1e-300.
  CHECK_THAT(relaxed("X -k-> 0; k = 1; X = 1; at 800: k = -1", 1600).value_or(RelaxedTolerance()).time,
             WithinRel(691, 0.01));
  CHECK_FALSE(relaxed("X -1-> 0; X = 1", 1600));
  CHECK_FALSE(relaxed("x' = x^2; x = 1", 2));
  // Y is fed by rounding noise alone, and the population beside it loses nothing by that.
  const Ready noisy(
      "a' = 1; 0 =((sin(a)^2 + cos(a)^2 - 1)^2)=> Y; Y -1-> 0; Y = 1; X -k-> 0; k = 1; X = 1; at 60: k = -1");
  const RunResult result = noisy.run_to(120);
  CHECK(result.relaxed);
  CHECK_THAT(result.state[noisy.index("X")], WithinRel(1, 1e-6));
}

TEST_CASE("a far end time does not loosen the start of a run from zero") {
  // x = 1 − 1/(1 + t), until rounding pushes it over 1.
  const RunResult result = Ready("x' = (1 - x)^2").run_to(1e12);
  CHECK(result.time > 1e7);
  CHECK(Ready("x' = (1 - x)^2").study().run.result.status == RunStatus::ok);
}

TEST_CASE("a long chain is followed until all of it has passed to the end") {
  std::string text = "X0 = 100; simulate to 10\n";
  for (int i = 0; i < 600; ++i) text += fmt::format("X{} -1-> X{}\n", i, i + 1);
  const Ready ready(text);
  CHECK_THAT(ready.study().run.fate.state.at(600), WithinRel(100, 1e-6));
}

TEST_CASE("a large model takes few steps over species that are next to nothing, and gets the rest right") {
  std::string text = "X0 = 1\n";
  for (int i = 0; i < 200; ++i) text += fmt::format("X{} -1-> X{}\n", i, i + 1);
  const Ready ready(text);
  const RunResult result = ready.run_to(10);
  // Poisson's distribution, down to 1e-12.
  for (const int i : {0, 10, 25, 39})
    CHECK_THAT(result.state[i], WithinRel(std::exp(i * std::log(10) - 10 - std::lgamma(i + 1)), 1e-4));
  CHECK(result.steps < ready.run_to(10, {.absolute = 1e-40}).steps / 2);
}

TEST_CASE("a size that is negligible does not lose a population that comes back") {
  // x falls to exp(-50) at t = 10.
  CHECK_THAT(Ready("x' = (t - 10)*x; x = 1").run_to(20, {.negligible = 1e-3}).state[0], WithinRel(1, 1e-6));
}

TEST_CASE("a long oscillation keeps its accuracy in deep troughs") {
  const Ready ready("0 -0.02-> S; S -0.02-> 0; S + I -(500 + 85*cos(2*pi*t))-> 2I; I -40-> 0; S = 0.08; I = 0.0005");
  CHECK_FALSE(ready.run_to(6000).relaxed);
}

TEST_CASE("rounding noise in a rate does not make a run stagnate") {
  // A − B stays at 40000, so Y is fed mostly by the rounding of that difference.
  const Ready ready("A' = -1e-3*A*B; B' = -1e-3*A*B; A = 1e5; B = 6e4; 0 =(abs(A - 4e4 - B) + 1e-9*t*B)=> Y");
  const RunResult result = ready.run_to(100);
  CHECK(result.steps < 50'000);
  CHECK_THAT(result.state.at(0), WithinRel(4e4, 1e-9));
}

TEST_CASE("a period is measured only where the run repeats") {
  const auto period = [](const std::string& text) { return Ready(text).study().run.period; };
  CHECK_THAT(period("x' = y; y' = -4*x; x = 1; simulate to 9").value_or(0), WithinRel(std::numbers::pi, 1e-7));
  CHECK_THAT(period("x' = sin(t) + 3*sin(3*t) - x; simulate to 60").value_or(0), WithinRel(2 * std::numbers::pi, 1e-6));
  CHECK_FALSE(period("x' = y; y' = -x - 0.001*y; x = 1; simulate to 60"));
  CHECK_FALSE(period("x' = sin(t) + sin(sqrt(2)*t) - x; simulate to 200"));
  CHECK_FALSE(period("X -1-> 0; 0 -1-> X; simulate to 1000"));
}

}  // namespace rxn::test
