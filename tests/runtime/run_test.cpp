#include <fmt/format.h>

#include <numbers>

#include "runtime/simulate/sampler.hpp"
#include "runtime/simulate/stepper.hpp"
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

TEST_CASE("what can grow back is followed down, however many species stand beside it") {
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

TEST_CASE("a stiff model moves to the stiff method, and an absent species stays exactly absent") {
  const Ready ready("A <-1e8- -1e8-> B -1-> 0; Q + B -1e9-> 2Q; Q + A -1e3-> B + Q; A = 2");
  const RunResult result = ready.run_to(10);
  CHECK(result.was_stiff);
  CHECK(result.steps < 5000);
  CHECK_THAT(result.state[0], WithinRel(std::exp(-5), 1e-6));
  CHECK(result.state[2] == 0);
  CHECK_FALSE(Ready::example("lotka_plain")->run_to(500).was_stiff);
}

TEST_CASE("large stiff networks give the closed form with each linear solver") {
  // Fast exchange among all species leaves each with an equal share of a total that decays.
  const auto [species, links] = GENERATE(table<int, int>({{60, 1}, {400, 1}, {400, 8}}));
  std::mt19937 random(1);
  std::string text = fmt::format("X0 = {}\n", species);
  for (int i = 0; i < species; ++i) {
    text += fmt::format("X{} -1-> 0\n", i);
    for (int k = 0; k < links; ++k)
      text += fmt::format("X{} <-1e6- -1e6-> X{}\n", i, k == 0 ? (i + 1) % species : random() % species);
  }
  const RunResult result = Ready(text).run_to(2);
  CHECK(result.was_stiff);
  CHECK_THAT(result.state.back(), WithinRel(std::exp(-2), 1e-5));
}

TEST_CASE("a stiff step whose linear system cannot be solved is not taken") {
  struct Failing final : LinearSolver {
    bool factor(std::span<const double> /*entries*/) override { return true; }
    bool solve(std::span<double> right_side) override {
      std::ranges::fill(right_side, 0);
      return false;
    }
  };
  const Ready ready("X -1-> 0; X = 1");
  Rates rates(ready.kernel);
  rates.set_parameters({});
  const FloorPlan plan{{true}, {true}, {false}};
  const ErrorScale scale(ready.kernel, {}, plan);
  const std::vector<bool> no{false};
  const auto stepper = make_stiff_stepper({rates, scale, no, no}, std::make_unique<Failing>());
  stepper->restart(0, ready.values.start);
  CHECK_FALSE(stepper->advance(1));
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

TEST_CASE("the ways in which a run can end are told apart") {
  const auto [text, status, time] =
      GENERATE(table<std::string, RunStatus, double>({{"x' = x^2; x = 1", RunStatus::blow_up, 1},
                                                      {"x' = exp(x)", RunStatus::blow_up, 1},
                                                      {"x' = x^1.1; x = 1", RunStatus::blow_up, 10},
                                                      {"x' = -x^2; x = -2", RunStatus::blow_up, 0.5},
                                                      {"x' = x; x = 1", RunStatus::overflow, 709},
                                                      {"x' = t*x; x = 1", RunStatus::overflow, 37.6},
                                                      {"x' = -1/x; x = 1", RunStatus::failed, 0.5},
                                                      {"x' = log(1 - t)", RunStatus::failed, 1},
                                                      {"X =(2)=> 0; X = 3", RunStatus::failed, 1.5},
                                                      {"x' = if(x > 0, -1, 1); x = 2", RunStatus::failed, 2},
                                                      {"X -1-> 0; X = 1; at 2: X = X - 1", RunStatus::failed, 2}}));
  const RunResult result = Ready(text).run_to(1000);
  CAPTURE(text, result.problem);
  CHECK(result.status == status);
  CHECK_THAT(result.time, WithinRel(time, 0.01));
}

TEST_CASE("an amount that runs out smoothly stays at zero") {
  CHECK_THAT(Ready("X =(sqrt(X))=> Y; X = 1").at(5, "Y"), WithinRel(1, 1e-8));
  CHECK_THAT(Ready("X =(if(X > 0, 1, 0))=> Y; X = 1").at(5, "Y"), WithinRel(1, 1e-8));
}

TEST_CASE("a tank that empties stays empty") {
  const auto [text, column, value] = GENERATE(table<std::string, std::string, double>(
      {{"x' = -sqrt(x); x = 1", "x", 0},
       {"x' = -x^p; p = 0.1; x = 1", "x", 0},
       {"x' = -2*x^0.9; x = 1", "x", 0},
       {"x' = -sqrt(abs(x)); x = 1", "x", 0},
       {"x' = -sqrt(g*x); g = 4; x = 1; at 9.5: x = 1", "x", 0.25},
       {"x' = if(t < 3, 1, 0) - sqrt(x)", "x", 0},
       {"x' = max(0, 1 - t)*t^2 - sqrt(x)", "x", 0},
       {"x' = -sqrt(x); y' = -1e7*(y - 1); x = 1", "x", 0},
       {"a' = -sqrt(a); b' = sqrt(a) - b^0.3; a = 1", "b", 0},
       {"a' = -9*a; b' = a - sqrt(b); c' = sqrt(b); a = 9", "c", 1},
       {"0.5 X -1-> Y; X = 1", "Y", 2},
       {"a' = -sqrt(a); b' = sqrt(a) - sqrt(b); c' = sqrt(b) - 5*sqrt(c); d' = 5*sqrt(c); a = 1", "d", 1},
       {"A =(sqrt(A))=> B =(30*sqrt(B))=> C =(C^0.3)=> D; A = 1", "D", 1},
       {"a' = -sqrt(a - b); b' = sqrt(a - b); a = 1", "a", 0.5},
       {"x' = sqrt(1 - x^2)", "x", 1}}));
  CAPTURE(text);
  const Ready ready(text);
  double last = -1;
  const RunResult result = sample(ready.kernel, ready.values.parameters, ready.values.start, {10}, 50,
                                  std::vector{ready.expr(column)}, [&](double, std::span<const double> row) {
                                    last = row[0];
                                    CHECK(last >= 0);
                                  });
  CHECK(result.status == RunStatus::ok);
  CHECK_FALSE(result.relaxed);
  CHECK_THAT(last, WithinRel(value, 1e-7));
}

TEST_CASE("a removable 0/0 takes its limit") {
  // The sine integral of 2; and the integral of u/(1 − e^(−u)) from −1 to 1, which is twice that of (u/2)·coth(u/2).
  const auto [text, value] = GENERATE(
      table<std::string, double>({{"X' = sin(t)/t", 1.605412976802695},
                                  {"u' = 1; u = -1; X' = u/(1 - exp(-u))", 2.055009268224497},
                                  {"V = -55; X' = 0.1*(V + 55)/(1 - exp(-(V + 55)/10))", 2},
                                  {"V = -55.3 + 1e-13; X' = (0.1*V + 5.53)/(1 - exp(-(V + 55.3)/10))", 2},
                                  {"V' = -1e9*(V + 55); V = -54; X' = 0.1*(V + 55)/(1 - exp(-(V + 55)/10))", 2},
                                  {"V = 0; X' = V*(2 - X*exp(-V))/(1 - exp(-V))", 2 - 2 * std::exp(-2)},
                                  {"k = 0; X' = (1 - exp(-k*t))/k", 2},
                                  {"k = 1e-18; X' = (1 - exp(-k*t))/k", 2},
                                  {"a = 1; b = 1; X' = (exp(-a*t) - exp(-b*t))/(b - a)", 1 - 3 * std::exp(-2)},
                                  {"u' = -u; u = 1e-9; X' = (1 - cos(u))/u^2", 1},
                                  {"u' = -u; u = 1e-9; X' = 1 + 1/tanh(u) - 1/u", 2},
                                  {"u' = -u*log(u); X' = 1 + u", 2},
                                  {"S + I =(S*I/(S + I))=> 2I; X' = 1 + I", 2}}));
  CAPTURE(text);
  CHECK_THAT(Ready(text).at(2, "X"), WithinRel(value, 1e-8));
}

TEST_CASE("the Jacobian takes the limit of a 0/0") {
  // u/(1 − e^(−u)) = 1 + u/2 + u²/12 + …
  const double u = GENERATE(0.0, 1e-300, -1e-12, 1e-7);
  const Ready ready("u' = u/(1 - exp(-u))");
  Rates rates(ready.kernel);
  rates.set_parameters({});
  std::array<double, 1> slope{};
  rates.evaluate_jacobian(0, std::array{u}, slope);
  CHECK_THAT(slope[0], WithinRel(0.5 + u / 6, 1e-12));
}

TEST_CASE("a pole, a missing limit and a root of a negative number are failures") {
  const auto [text, time] = GENERATE(table<std::string, double>({{"x' = sin(t)/t^2", 0},
                                                                 {"x' = 1 + abs(x)/x", 0},
                                                                 {"x' = 1 + x*y/(x^2 + y^2); y' = 1", 0},
                                                                 {"x' = a/b; a = 0; b = 0", 0},
                                                                 {"x' = (y + 1)/(3*y - 1); y = 1/3", 0},
                                                                 {"x' = -sqrt(x); x = -1", 0},
                                                                 {"x' = -1; y' = sqrt(x); x = 1", 1},
                                                                 {"x' = -sqrt(x) - 1; x = 1", 2 - 2 * std::log(2)},
                                                                 {"x' = -1/x; x = 1", 0.5}}));
  const Tolerances tolerances = GENERATE(Tolerances{}, Tolerances{1e-3, 1e-3});
  CAPTURE(text);
  const RunResult result = Ready(text).run_to(2, tolerances);
  CHECK(result.status != RunStatus::ok);
  CHECK_THAT(result.time, WithinAbs(time, tolerances.relative ? 0.1 : 1e-6));
}

TEST_CASE("no pulse or briefly true condition is stepped over") {
  const auto [rate, total] =
      GENERATE(table<std::string, double>({{"if(t >= 50 and t < 50.001, 1000, 0)", 1},
                                           {"max(0, 1 - 1000*abs(t - 50))", 0.001},
                                           {"exp(-((t - 61.3)/0.001)^2)", 0.001 * std::sqrt(std::numbers::pi)},
                                           {"1 + 100*exp(-((t - 61.3)/0.01)^2)", 100 + std::sqrt(std::numbers::pi)},
                                           {"if(t - floor(t) < 0.001, 1, 0)", 0.1},
                                           {"if(sin(t) > cos(0.001), 1, 0)", 16 * 0.002},
                                           {"if(abs(clock - 70) < 1e-4, 1, 0)", 2e-4}}));
  CAPTURE(rate);
  CHECK_THAT(Ready("clock' = 1; 0 =(" + rate + ")=> X").at(100, "X"), WithinRel(total, 1e-6));
  CHECK_THAT(Ready("clock' = 1; y' = -1e7*(y - 1); 0 =(" + rate + ")=> X").at(100, "X"), WithinRel(total, 1e-6));
}

/// Repeats the test with {0} as the time and as a species, each alone and beside a stiff equation.
static std::string in_each_setting(const std::string& text) {
  const std::string driver = GENERATE("t", "clock");
  const std::string beside = GENERATE("", "; y' = -1e7*(y - 1)");
  return "clock' = 1; " + fmt::format(fmt::runtime(text), driver) + beside;
}

TEST_CASE("a briefly true condition is seen in every turn of a long quiet run") {
  // A sine has a crest at π/2 + 2πk: 1592 of them before 10000, and 796 of those after 5000.
  const auto [text, total] = GENERATE(
      table<std::string, double>({{"X' = if(sin({0}) > cos(0.001), 1, 0)", 1592 * 0.002},
                                  {"X' = 0; when sin({0}) > 1.5 - t/10000: X = X + 1", 796},
                                  {"X' = 0; s' = 0; at 5000: s = 1; when s*sin({0}) > 0.999999: X = X + 1", 796},
                                  {"X' = 0; when sin({0} - pi/4) + cos({0} - pi/4) > 1.414213562: X = X + 1", 1592}}));
  const std::string model = in_each_setting(text);
  CAPTURE(model);
  CHECK_THAT(Ready(model).at(10000, "X"), WithinRel(total, 1e-5));
}

TEST_CASE("a switch that stays at its threshold hides no other") {
  const std::string beside = GENERATE("Y' = if(sin(t)^2 + cos(t)^2 > 1.000000001, 1, 0)",
                                      "a' = 1 - a; b' = 1 - b; Y' = if(a > b + 1e-12, 1, 0)");
  CHECK_THAT(Ready("X' = if(sin(t) > cos(0.001), 1, 0); " + beside).at(100, "X"), WithinRel(16 * 0.002, 1e-6));
}

TEST_CASE("no smooth pulse is stepped over, in the time or in a species") {
  const double pi = std::numbers::pi;
  // The mean of the 2n-th power of a sine is C(2n, n)/4^n.
  const double sine_mean = std::exp(std::lgamma(2001) - 2 * std::lgamma(1001) - 1000 * std::log(4));
  const auto [rate, total] = GENERATE_COPY(
      table<std::string, double>({{"exp(-(({0} - 37.3)/0.001)^2)", 0.001 * std::sqrt(pi)},
                                  {"exp(-({0} - 20)^2*1e6) + exp(-({0} - 20.5)^2*1e6)/10", 0.0011 * std::sqrt(pi)},
                                  {"1/(1 + 1e12*({0} - 50)^2)^2", 1e-6 * pi / 2},
                                  {"exp(-1e4*({0}^2 - 2*{0} + 1))", 0.01 * std::sqrt(pi)},
                                  {"1 - tanh(1000*({0} - 50))^2", 0.002},
                                  {"exp(1000*({0} - 50) - exp(1000*({0} - 50)))", 0.001},
                                  {"if({0} > 50, ({0} - 50)*1e6*exp(1000*(50 - {0})), 0)", 1},
                                  {"max(0, 1 - 1e6*({0} - 50)^2)", 0.004 / 3},
                                  {"sin(pi*{0})^(2*n); n = 1000", 100 * sine_mean},
                                  {"1/cosh(1000*({0} - 50))^2", 0.002},
                                  {"sin(pi*{0})^2000", 100 * sine_mean},
                                  {"{0}*sin(pi*{0})^2000", 5000 * sine_mean},
                                  {"exp(1e6*(cos(pi*({0} - 1)/5) - 1))", 100 / std::sqrt(2e6 * pi)},
                                  {"tanh(1000*({0} - 50)) - tanh(1000*({0} - 50.01))", 0.02},
                                  {"one/(1 + exp(1000*(50 - {0})))/(1 + exp(1000*({0} - 50.1)))", 0.1},
                                  {"sqrt(1 + 2e-3/cosh(100*({0} - 50))^2 + 1e-6/cosh(100*({0} - 50))^4) - 1", 2e-5}}));
  const std::string text = in_each_setting("one' = 0; one = 1; X' = " + rate);
  CAPTURE(text);
  CHECK_THAT(Ready(text).at(100, "X"), WithinRel(total, 2e-6));
}

TEST_CASE("a term that intervals cannot bound hides no pulse of another") {
  const Ready ready("X' = 1 - tanh((t - 10.441)/0.012)^2; Z' = 1/(1e-3 + (sin(t)*cos(t) - sin(2*t)/2)^2)");
  CHECK_THAT(ready.at(100, "X"), WithinRel(0.024, 2e-6));
}

TEST_CASE("a pole that cancels is no pulse") {
  // Twice the sine integral of 5.
  CHECK_THAT(Ready("one' = 0; one = 1; X' = one*sin(t - 5)/(t - 5)").at(10, "X"), WithinRel(3.09986248989, 1e-8));
}

TEST_CASE("events fire as the language says") {
  const auto [text, value] = GENERATE(
      table<std::string, double>({{"every 0.1: n = n + 1", 100},
                                  {"at 0: n = 5", 5},
                                  {"at 1: n = n + 1; at 1: n = 3*n", 3},
                                  {"when t >= 0: n = 1", 0},
                                  {"when t >= 0 from start: n = 1", 1},
                                  {"when t == 2.5: n = t", 2.5},
                                  {"x' = 1; when x == 2: n = n + 1", 1},
                                  {"when t - 3*floor(t/3) == 2: n = n + 1", 3},
                                  {"when t/0.247 == floor(t/0.247): n = n + 1", 40},
                                  {"when if(t < 5, 0, 2) == 1: n = 1", 0},
                                  {"x' = 1; when x > 3: x = 0, n = n + 1", 3},
                                  {"when sin(t) > 0.5: n = n + 1", 2},
                                  {"x' = 0; at 1: x = 5; when x > 4: n = t", 1},
                                  {"y' = 0; y = 2; at 1: n = y, y = n", 2},
                                  {"when t > 1 as triggered: n = n + 1; when t > 1 as triggered: n = n + 1", 1},
                                  {"when t > 1 and n == 0: n = 1; when t > 1 and n == 0 unless undone: n = 2", 1}}));
  CAPTURE(text);
  CHECK_THAT(Ready("n' = 0; " + text).at(10, "n"), WithinAbs(value, 1e-9));
}

TEST_CASE("rounding at a threshold does not fire an event twice") {
  // Each left side passes every level between 0.5 and 0.95 once on its way up.
  const std::string rising =
      GENERATE("x/(1 + x)", "t/(1 + t)", "6*t - t^2 - 8", "(sin(t/5) + cos(t/5) - 1)*2.3", "x - 0.9*y");
  const std::string passes = GENERATE(">", ">=");
  for (int level = 50; level < 95; ++level) {
    const std::string text =
        fmt::format("n' = 0; x' = 1; y' = 1; y = 0.1; when {} {} 0.{}3: n = n + 1", rising, passes, level);
    CAPTURE(text);
    CHECK(Ready(text).at(20, "n") == 1);
  }
}

TEST_CASE("events that fire without end are an error") {
  // The ball's bounces take 1 + 2·(1/2 + 1/4 + …) = 3 in all.
  const RunResult ball = Ready("y' = v; v' = -2; y = 1; when y < 0: v = -v/2").run_to(5);
  CHECK_THAT(ball.problem, Contains("without end"));
  CHECK_THAT(ball.time, WithinRel(3, 1e-6));
  CHECK_THAT(Ready("x' = 0; at 1: x = 2; when x > 1: x = -2; when x < -1: x = 2").run_to(2).problem,
             Contains("without end"));
  CHECK_THAT(Ready("x' = 0; every 1e-9: x = 2").run_to(2).problem, Contains("limit of 10000000"));
}

TEST_CASE("rounding noise in a rate does not bring a run to a crawl") {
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

TEST_CASE("a step over a sharp saturation makes no mass") {
  // The unit of A is used up at t = 1, and all of it is then in B and C.
  const std::string text = GENERATE("A =(A/(K + A))=> B; Z -1e6-> C; C -1-> 0; Z = 1", "A =(A/(K + A))=> B; C -1-> 0",
                                    "A' = -A/(K + A); B' = A/(K + A); C' = -1e6*C; C = 1");
  const Ready ready(fmt::format("{}; A = 1; K = {}", text, GENERATE(1e-14, 1e-11, 1e-7)));
  CAPTURE(text);
  CHECK_THAT(ready.at(3, "B"), WithinRel(1, 1e-7));
  CHECK_THAT(Ready("A =(A/(1e-14 + A))=> B; A = 1; B <-1e6- -1e6-> C").at(3, "B"), WithinRel(0.5, 1e-7));
}

TEST_CASE("a run fails sooner than make mass by steps that keep falling below zero") {
  // A + B = 0.5 + t/2.
  const Ready ready("0 -0.5-> A; A =(A/(1e-14 + A))=> B; A = 0.5; Z -1e6-> 0; Z = 1");
  CHECK_THAT(ready.at(3, "B"), WithinRel(2, 1e-7));
  Observer nobody;
  const RunResult loose =
      run(ready.kernel, ready.values.parameters, ready.values.start, {3, {.absolute = 1e-6}}, nobody);
  CHECK_THAT(loose.state[ready.index("B")], WithinRel(0.5 + loose.time / 2, 1e-3));
}

}  // namespace rxn::test
