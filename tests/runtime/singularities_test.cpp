#include <fmt/format.h>

#include "runtime/numerics/simulate/sampler.hpp"
#include "runtime/numerics/simulate/stepper.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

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
