#include <fmt/format.h>

#include "lang/symbolic/print.hpp"
#include "runtime/report/text_derivation.hpp"
#include "runtime/report/text_report.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

TEST_CASE("verdicts are right where the eigenvalues do not decide") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>(
      {{"x' = -x^3", "stable"},
       {"x' = x^3", "unstable"},
       {"x' = -x^2", "unstable"},
       {"2X -1-> 0", "stable"},
       {"2X -1-> 3X", "unstable"},
       {"x' = -x*y; y' = x^2 - y", "stable"},
       {"x' = x*y; y' = x^2 - y", "unstable"},
       {"x' = y; y' = -x", "neutral centre"},
       {"x' = y; y' = -x - y^3", "stable"},
       {"x' = y; y' = -x + y^3", "unstable"},
       {"x' = y; y' = -x - y^5", "undecided"},
       {"x' = y; y' = -x; z' = -z", "neutral"},
       {"x' = y; y' = -x; u' = 2*v; v' = -u", "neutral"},
       {"x' = -x^3; y' = -y^3", "undecided"},
       {"x' = -x + y; y' = -y", "stable node"},
       {"x' = -1e-30*x + y; y' = -x - 1e-30*y", "stable spiral"},
       {"x' = -tanh(x)^3", "stable"},
       {"x' = y; y' = -x; z' = z", "unstable"},
       {"X =(sqrt(X))=> 0", "undecided"},
       {"R -a-> 2R; F + R -1-> 2F; F -1-> 0; a = log(2)", "unstable saddle, neutral centre"}}));
  CAPTURE(text);
  const Ready ready(text + "; simulate to 0.01");
  CHECK(verdicts(ready.study()) == expected);
}

TEST_CASE("rounding an irrational constant never gives a confident wrong answer") {
  // The true equation has one double root.
  const Ready ready("x' = x^2 - 2*a*x + 2; a = sqrt(2); simulate to 0.1");
  const Study study = ready.study();
  CHECK_FALSE(study.equilibria.complete());
  for (const Equilibrium& point : study.equilibria.points) CHECK(point.verdict.stability == Stability::undecided);
}

TEST_CASE("equilibria and families are counted, with proof") {
  const auto [text, points, dimensions] = GENERATE(table<std::string, std::size_t, std::vector<std::size_t>>(
      {{"x' = x^2 + y^2; y' = x^2 + y^2 + 0*x", 1, {}},
       {"x' = x*(1 - x^2 - y^2); y' = y*(1 - x^2 - y^2)", 1, {1}},
       {"x' = x*(1 + x^2 + y^2); y' = y*(1 + x^2 + y^2)", 1, {}},
       {"x' = x*(x^2 + y^2); y' = y*(x^2 + y^2)", 1, {}},
       {"x' = x*y; y' = x*y^2", 0, {1, 1}},
       {"S + I -1-> 2I; V + I -2-> 2I; I -1-> 0", 0, {2}},
       {"x' = (x^2 - 2)*y; y' = (x^2 - 2)*(y - 1)", 0, {1, 1}},
       {"species x, y; x' = x*(x + y); y' = -y*(x + y)", 1, {}},
       {"x' = x^2; y' = y^2", 1, {}},
       {"x' = (x^2 - 2)^2 + (y^2 - 3)^2*x^2; y' = (y^2 - 3)^2", 4, {}},
       {"x' = x/(x + y) - x; y' = y/(x + y) - 2*y", 2, {}},
       {"0 =(X^2.5/(1 + X^2.5))=> X; X -0.2-> 0", 3, {}},
       {"0 =(exp(-X))=> X; X -1-> 0", 1, {}},
       {"N =(3*N*exp(-N))=> 2N; N -1-> 0", 2, {}},
       {"X -k-> 0; 0 -1-> X; k = log(2)", 1, {}},
       {"A + B -1-> C; A = 2; B = 1", 1, {}},
       {"x' = 1 + x^2", 0, {}},
       {"0 -1-> X", 0, {}},
       {"x' = 2 + sin(x)", 0, {}}}));
  CAPTURE(text);
  const Ready ready(text + "; simulate to 0.01");
  const Study study = ready.study();
  CHECK(study.equilibria.complete());
  CHECK(study.equilibria.points.size() == points);
  std::vector<std::size_t> found;
  for (const Family& family : study.equilibria.families) found.push_back(family.dimension);
  CHECK(found == dimensions);
}

TEST_CASE("what is not proved is not claimed") {
  const Ready pendulum("x' = y; y' = -sin(x); x = 1; simulate to 1");
  CHECK_FALSE(pendulum.study().equilibria.complete());
  CHECK_THAT(verdicts(pendulum.study()), Contains("unstable saddle, neutral centre, unstable saddle"));

  const Ready toggle("u' = 10/(1 + v^2) - u; v' = 10/(1 + u^2) - v; simulate to 1");
  const Study hurried = toggle.study({.effort = {0.05}});
  CHECK(verdicts(hurried) == "stable node, unstable saddle, stable node");

  const Ready saturating("S =(S*(1 - exp(-I)))=> I; I -1-> 0; S = 5; I = 1; simulate to 1");
  CHECK(saturating.study().equilibria.families.size() == 1);
  CHECK_FALSE(saturating.study().equilibria.complete());
}

TEST_CASE("past its budget the exact method gives way to a search, and says so") {
  std::mt19937 random(5);
  const Ready ready(joined(random_network(random, 12, 70, false)) + "simulate to 1");
  const Study study = ready.study({.effort = {0.3}});
  CHECK(study.equilibria.completeness == Completeness::over_budget);
  CHECK_FALSE(study.equilibria.points.empty());
  CHECK_THAT(report_text(study, {}), Contains("there may be others") && Contains("--effort"));
}

TEST_CASE("formulas and conditions read like the textbook's, with no values given") {
  const auto [text, said] = GENERATE(table<std::string, std::string>(
      {{"R -a-> 2R; F + R -c-> 2F; F -d-> 0", "R = d/c, F = a/c\n      λ = ±i·√(a·d)"},
       {"R -a-> 2R; F + R -c-> 2F; F -d-> 0", "c·R + c·F − d·log(R) − a·log(F)"},
       {"species x, y; x' = r*x*(1 - x - a12*y); y' = s*y*(1 - y - a21*x)", "stable when a12·a21 < 1"},
       {"S + I -b-> 2I; I -g-> S; S = N", "exists when b·N > g"},
       {"S + I -b-> 2I; I -g-> R", "attracts where S < g/b"},
       {"0 -a-> X; X -1-> 0; X -b-> Y; 2X + Y -1-> 3X", "stable when b < 1 + a²"},
       {"x' = r - x^2", "x = −√r"},
       {"A + B -a-> 2A; B + C -b-> 2B; C + A -c-> 2C", "A^b·B^c·C^a"},
       {"x' = y; y' = -k*sin(x)", "cos(x)"},
       {"A -k-> (y) B; B -j-> (1/y) A", "y·A + B"},
       {"A + B <-j- -k-> C", "just one equilibrium has every amount positive"},
       {"x' = s*(y - x); y' = x*(r - z) - y; z' = x*y - b*z", "exists when r > 1"}}));
  const Model model = read(text, {.needs_values = false}).model;
  CHECK_THAT(derivation_text(model, derive(model, nullptr, {}), nullptr, {{}, 300}), Contains(said));
}

TEST_CASE("the deficiency zero theorem is quoted only where its conditions hold") {
  const auto verdict = [](const std::string& text) {
    const Ready ready(text);
    return network_structure(ready.model, &ready.values).value_or(NetworkStructure()).verdict;
  };
  CHECK(verdict("A <-1- -1-> B") == DeficiencyVerdict::one_stable_positive);
  CHECK(verdict("A -1-> B") == DeficiencyVerdict::nothing_positive);
  CHECK(verdict("A <-0- -1-> B") == DeficiencyVerdict::silent);
  CHECK(verdict("A <-1- =(A/(1 + A))=> B") == DeficiencyVerdict::silent);
  CHECK(verdict("A <-1- -1-> 2A; A + B <-1- -1-> C <-1- -1-> B") == DeficiencyVerdict::silent);
}

TEST_CASE("a law that only a common denominator reveals is found") {
  const Ready ready("x' = y/(1 + y) - x; y' = 1/(1 + y) - 1 + x; simulate to 1");
  REQUIRE(ready.study().laws.size() == 1);
  CHECK(print(ready.study().laws[0].combination) == "x + y");
}

TEST_CASE("the report says what its equilibria are for, and what it leaves out") {
  const auto report = [](const std::string& text) { return report_text(Ready(text).study(), {{}, 300}); };
  CHECK_THAT(report("0 -1-> X -k-> 0; k = 2; at 1: k = 3"), Contains("values at the start, k = 2"));
  CHECK_THAT(report("0 -1-> X; X -1-> 2X"), Contains("dX/dt is always positive"));
  CHECK_THAT(report("x' = sin(t) - x"), Contains("depend on the time"));
  std::string chain = "X0 = 1; simulate to 1\n";
  for (int i = 0; i < 300; ++i) chain += fmt::format("X{} <-1- -1-> X{}\n", i, i + 1);
  const std::string summary = report(chain);
  CHECK_THAT(summary, Contains("too large") && Contains("steady state") && Contains("0.003322"));
  CHECK(std::ranges::count(summary, '\n') < 60);
}

}  // namespace rxn::test
