#include <fmt/format.h>

#include <numbers>

#include "runtime/numerics/scan/scan.hpp"
#include "runtime/numerics/simulate/cycle_check.hpp"
#include "runtime/numerics/simulate/stepper.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

namespace {

using Method = Stepping::Method;

struct StepLengths final : Observer {
  bool on_step(const Step& step) override {
    longest = std::max(longest, step.end() - step.begin());
    return true;
  }

  double longest = 0;
};

RunResult run_with(const Ready& ready, const RunSettings& settings, Observer&& observer = {}) {
  return run(ready.kernel, ready.values.parameters, ready.values.start, settings, observer);
}

/// Two steep Hill functions of c make a pulse at c = 50 that no detector watches for. The area of uⁿ/(1 + uⁿ)² is
/// π/(n²·sin(π/n)).
const std::string hill_pulse = "(c/50)^n/(1 + (c/50)^n)^2; n = 400";
const double hill_pulse_area = 50 * std::numbers::pi / (400.0 * 400 * std::sin(std::numbers::pi / 400));

}  // namespace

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

TEST_CASE("a chosen method is kept, whether the model is stiff or not") {
  const Method method = GENERATE(Method::runge_kutta, Method::bdf);
  const double k = GENERATE(2.0, 1e4);
  const RunResult result =
      run_with(Ready(fmt::format("x' = -x; y' = {}*(x - y); x = 1", k)), {.end = 10, .stepping = {method}});
  CHECK(result.was_stiff == (method == Method::bdf));
  CHECK_FALSE(result.relaxed);
  CHECK_THAT(result.state[1], WithinRel(k / (k - 1) * (std::exp(-10) - std::exp(-10 * k)), 1e-6));
}

TEST_CASE("the explicit method on a very stiff model can be cancelled, and gives up no accuracy") {
  const Ready ready("x' = -x; y' = 1e9*(x - y); z' = -1e4*z; x = 1; z = 1");
  struct Cancelled {};
  int calls = 0;
  const auto cancel = [&](double) {
    if (++calls == 20) throw Cancelled();
  };
  CHECK_THROWS_AS(run_with(ready, {1000, {}, cancel, {Method::runge_kutta}}), Cancelled);

  struct Impatient final : Observer {
    bool on_step(const Step& /*step*/) override { return ++steps < 20'000; }
    int steps = 0;
  };
  const RunResult result = run_with(ready, {.end = 1000, .stepping = {Method::runge_kutta}}, Impatient());
  CHECK_FALSE(result.was_stiff);
  CHECK_FALSE(result.relaxed);
}

TEST_CASE("a chosen method that fails is named, and no other is tried") {
  // From t = 1, stability needs steps that the clock cannot resolve.
  const Ready ready("x' = k*(1 - x); x = 1.000000000001; k = 0; at 1: k = 1e18");
  const RunResult result = run_with(ready, {.end = 2, .stepping = {Method::runge_kutta}});
  CHECK(result.status == RunStatus::failed);
  CHECK_FALSE(result.was_stiff);
  CHECK_THAT(result.time, WithinRel(1, 1e-9));
  CHECK_THAT(result.problem, Contains("the chosen method, Runge-Kutta"));
  CHECK_THAT(bracketed(result.advice), Contains("<method auto>"));
}

TEST_CASE("either method tells a blow-up, and runs a model in which nothing moves") {
  const Stepping stepping{GENERATE(Method::runge_kutta, Method::bdf)};
  const RunResult result = run_with(Ready("x' = x^2; x = 1"), {.end = 2, .stepping = stepping});
  CHECK(result.status == RunStatus::blow_up);
  CHECK_THAT(result.time, WithinRel(1, 1e-6));
  CHECK(run_with(Ready("x' = 0"), {.end = 2, .stepping = stepping}).time == 2);
}

TEST_CASE("no step is longer than the longest step") {
  const Method method = GENERATE(Method::automatic, Method::runge_kutta, Method::bdf);
  const double longest = GENERATE(0.1, 0.003, 1e6);
  const Ready ready("x' = -x/10; y' = 1000*(x - y); x = 1; at 3: x = 2*x; when t > 7: x = 3*x");
  StepLengths lengths;
  const RunResult result =
      run(ready.kernel, ready.values.parameters, ready.values.start, {10, {}, {}, {method, longest}}, lengths);
  CHECK(lengths.longest <= longest);
  CHECK(result.time == 10);
  CHECK_THAT(result.state[0], WithinRel(6 * std::exp(-1), 1e-7));
}

TEST_CASE("a longest step finds a pulse that no detector watches for") {
  const Method method = GENERATE(Method::automatic, Method::runge_kutta, Method::bdf);
  const RunResult result = run_with(Ready("c' = 1; X = 1; X' = " + hill_pulse), {100, {}, {}, {method, 0.1}});
  CHECK_THAT(result.state[1], WithinRel(1 + hill_pulse_area, 1e-7));
}

TEST_CASE("steps that the user keeps short are no stagnation") {
  struct Impatient final : Observer {
    bool on_step(const Step& step) override { return step.end() < 0.02; }
  };
  const Ready ready("x' = -x; y' = -y; x = 1; y = 1e-20; 0 -1e-30*x-> Z");
  const RunResult result = run_with(ready, {100, {}, {}, {.longest_step = 1e-6}}, Impatient());
  CHECK(result.status == RunStatus::ok);
  CHECK_FALSE(result.relaxed);
}

TEST_CASE("a longest step that needs more than a billion steps fails at once") {
  const double longest = GENERATE(9e-9, 1e-300, 0.0, -1.0, std::nan(""));
  const RunResult result = run_with(Ready("x' = -x; x = 1"), {10, {}, {}, {.longest_step = longest}});
  CHECK(result.status == RunStatus::failed);
  CHECK(result.steps == 0);
  CHECK_THAT(result.problem, Contains("more than a billion steps"));
  CHECK_THAT(bracketed(result.advice), Contains("<max_step>"));
}

TEST_CASE("a scan obeys the longest step and the method") {
  const Ready ready("c' = 1; X = 1; a = 1; X' = a*" + hill_pulse);
  const auto rows = [&](const Stepping& stepping) {
    std::vector<double> table;
    const ScanSettings settings{
        .axes = {{ready.expr("a"), 1, 2, 2}}, .columns = {ready.expr("X")}, .run = {.end = 100, .stepping = stepping}};
    scan(ready.kernel, ready.values, settings, [&](const std::vector<double>& block) {
      return [&table, block] { table.insert(table.end(), block.begin(), block.end()); };
    });
    return table;
  };
  const std::vector<double> table = rows({GENERATE(Method::automatic, Method::bdf), 0.1});
  CHECK_THAT(table.at(1), WithinRel(1 + hill_pulse_area, 1e-7));
  CHECK_THAT(table.at(4), WithinRel(1 + 2 * hill_pulse_area, 1e-7));
  CHECK(rows({.longest_step = 1e-12}).back() == static_cast<double>(RunStatus::failed));
}

TEST_CASE("the fate comes from trials that obey the longest step") {
  // c rises to 60 and stays. Only the pulse on its way lifts X over 1/2, the threshold between 0 and 1.
  const Ready ready("c' = if(c < 60, 1, 0); X = 0.4; X' = if(c < 60, 0, X*(1 - X)*(X - 0.5)) + 2*" + hill_pulse);
  const std::optional<double> end = GENERATE(std::optional<double>(), std::optional(10.0));
  const Fate fate = ready.study({.end = end, .stepping = {.longest_step = 0.1}}).run.fate;
  REQUIRE(fate.is_equilibrium());
  CHECK_THAT(fate.state.at(1), WithinRel(1, 1e-6));
}

TEST_CASE("a period is found and confirmed under a longest step") {
  // The clock goes at speed 1 to 100. It is reset earlier by what X has gained, which the pulse alone gives it.
  const Ready ready("c' = 1; when c > 100 - 100*(X - 1): c = 0, X = 1; X = 1; X' = " + hill_pulse);
  const Stepping stepping{GENERATE(Method::automatic, Method::bdf), 0.1};
  const Study study = ready.study({.end = 600, .stepping = stepping});
  CHECK_THAT(study.run.period.value_or(0), WithinRel(100 - 100 * hill_pulse_area, 1e-6));
}

TEST_CASE("the runs that check a cycle take no longer step") {
  const Ready ready("x' = y; y' = -x; x = 1");
  const double period = 2 * std::numbers::pi, longest = 1e-3;
  const Recurrence seen{period, 2 * period, 5 * period, 3};
  const CycleCheck check =
      confirm_cycle(ready.kernel, {}, ready.values.start, repeating_columns(ready.kernel),
                    {.recurrence = seen, .tolerances = {}, .steps = 50'000, .stepping = {.longest_step = longest}});
  CHECK(check.outcome == CycleCheck::Outcome::confirmed);
  // Two runs of three turns at least.
  CHECK(static_cast<double>(check.steps) > 6 * period / longest);
}

TEST_CASE("a trial that a tiny longest step holds back claims no fate") {
  const Study study = Ready("x' = 1 - x").study({.stepping = {.longest_step = 1e-15}});
  CHECK(study.run.fate.standing == Standing::unknown);
  CHECK_THAT(study.run.result.problem, Contains("more than a billion steps"));
}

}  // namespace rxn::test
