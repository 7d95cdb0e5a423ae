#include <fmt/format.h>

#include <numbers>

#include "lang/symbolic/print.hpp"
#include "runtime/output/report/text_derivation.hpp"
#include "runtime/output/report/text_report.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

TEST_CASE("verdicts are right where the eigenvalues do not decide") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>(
      {{"x' = -x^3", "stable"},
       {"x' = x^3", "unstable"},
       {"x' = -x^2", "half-stable"},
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
       {"x' = -x^3; y' = -y^3", "stable"},
       {"x' = -x + y; y' = -y", "stable degenerate node"},
       {"x' = -1e-30*x + y; y' = -x - 1e-30*y", "stable spiral"},
       {"x' = -tanh(x)^3", "stable"},
       {"x' = y; y' = -x; z' = z", "unstable"},
       {"X =(sqrt(X))=> 0", "stable"},
       {"x' = -x*abs(x)", "stable"},
       {"x' = -abs(x)", "half-stable"},
       {"x' = -x^15", "stable"},
       {"x' = y; y' = -k*x - 2*sqrt(k)*y; k = 2", "stable node"},
       {"x' = y; y' = -k*x + 2*sqrt(k)*y; k = 5", "unstable node"},
       {"N -r-> 2N; r = 0; N = 2", "neutral"},
       {"R -a-> 2R; F + R -1-> 2F; F -1-> 0; a = log(2)", "unstable saddle, neutral centre"}}));
  CAPTURE(text);
  const Ready ready(text + "; simulate to 0.01");
  CHECK(verdicts(ready.study()) == expected);
}

TEST_CASE("eigenvalues are used just where the rates have continuous slopes") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>(
      {{"species R, F; R' = R - sqrt(R)*F; F' = -F", "undecided"},
       {"x' = x + sqrt(x^2)/2; y' = -y", "undecided"},
       {"x' = x + abs(x)/2; y' = -y", "undecided"},
       {"x' = y; y' = -x - y - y*abs(y)", "stable spiral"},
       {"X =(max(X, 0))=> Y -1-> 0", "stable degenerate node"},
       {"X =(if(X > 0, X, 0))=> Y -1-> 0", "stable degenerate node"},
       {"X =(X^1.5)=> Y -1-> 0; X -1-> 0", "stable star"},
       {"r := sqrt(x^2 + y^2); x' = x*(1 - r) - y; y' = y*(1 - r) + x", "unstable spiral"},
       // The exponential overflows at the outer two.
       {"x' = 1/(1 + exp(-2000*(x - 0.5))) - x", "stable node, unstable node, stable node"}}));
  CAPTURE(text);
  const Ready ready(text + "; simulate to 0.01");
  CHECK(verdicts(ready.study()) == expected);
}

TEST_CASE("rates far apart are judged, with irrational constants and functions too") {
  for (const std::string loss : {"10^-6.3*Y", "exp(Y) - 1"}) {
    const Ready ready("0 -1-> X <-1e13- -1e13-> Y; Y =(" + loss + ")=> 0; simulate to 1e-9");
    const Study study = ready.study();
    REQUIRE(verdicts(study) == "stable node");
    // X and Y move as one, so the slow rate is half the slope of the loss.
    CHECK_THAT(study.equilibria.points[0].verdict.eigenvalues[0].real(),
               WithinRel(loss[0] == 'e' ? -1 : -std::pow(10, -6.3) / 2, 1e-9));
  }
}

TEST_CASE("an angle is listed within one turn, whatever the period of the rates") {
  const auto [text, expected] = GENERATE(table<std::string, std::vector<double>>(
      {{"x' = -sin(x)", {0, std::numbers::pi}},
       {"x' = cos(2*pi*x)", {-0.25, 0.25}},
       {"x' = sin(x/2)", {0, 2 * std::numbers::pi}},
       {"x' = sin(2*x)", {-std::numbers::pi / 2, 0, std::numbers::pi / 2, std::numbers::pi}},
       {"x' = sin(x) - x", {0}}}));
  const Ready ready(text + "; x = 100; simulate to 0.01");
  std::vector<double> found;
  for (const Equilibrium& point : ready.study().equilibria.points) found.push_back(point.state[0].value_or(NAN));
  CHECK_THAT(found, Catch::Matchers::Approx(expected).margin(1e-12));
}

TEST_CASE("the report words only what holds at these values") {
  const auto [text, said, unsaid] = GENERATE(table<std::string, std::string, std::string>(
      {{"A <-1- -1-> B; A = 1", "no others with these totals", "others)"},
       {"N -r-> 2N; 2N -r-> N; r = 0; N = 2", "every state is an equilibrium", "stable"},
       {"R -a-> 2R; F + R -c-> 2F; F -d-> 0; a = 1; c = 0; d = 1", "take c = 0", "/c"},
       {"x' = y; y' = -x - b*y; b = 0", "stable when b > 0", "always stable"},
       {"a' = 1; b' = sqrt(2)", "√2·a − b", "14142135"},
       {"x' = y - sqrt(2)*x; y' = (y - sqrt(2)*x)*x", "y = √2·x", "14142135"},
       {"x' = y; y' = -k*x; k = sqrt(2)", "neutral centre", "14142135"},
       {"0 =(1/(1 + X))=> X -1-> 0", "stable node", "deficiency"},
       {"A -1-> (sqrt(2)) B; B -1-> (1/sqrt(2)) A; A = 1", "stable node", "no equilibrium"},
       {"n' = V/(1 - exp(-V))*(1 - n) - 3*n; V = 0", "n = 0.25", "none found"},
       {"n' = 2 - n; n = V/(1 - exp(-V)); V = 0", "n   1 ", "none found"},
       {"species R, F; R' = R - sqrt(R)*F; F' = 1 - F", "F·√R − R = 0", "F = √R"},
       {"species N; N' = r*N*(1 - N/4) - H; r = 1; H = 1", "N = ", "exists when"},
       {"2A <-1- -1-> 0; signed A", "A = −1", "species A"},
       {"0 -1-> X -d-> 0; d = 0", "there are none", "weakly reversible"},
       {"R -1-> 2R; F + R -1-> 2F; F -1-> D", "neutral centre", "no cycle"},
       {"N' = N*(1 - N) + 1; N = 1", "'species N'", "proved: there are none"},
       {"x' = y - x; y' = x*(2 - z) - y; z' = x*y - z; x = 1", "x = −1", "species"},
       {"x' = -max(x, 0)", "every state with x ≤ 0", "x = 0"}}));
  const Ready ready(text + "; simulate to 0.01");
  CHECK_THAT(report_text(ready.study(), {{}, 300}), Contains(said) && !Contains(unsaid));
}

TEST_CASE("rounding an irrational constant never gives a confident wrong answer") {
  // The true equation has one double root.
  const Ready ready("x' = x^2 - 2*a*x + 2; a = sqrt(2); simulate to 0.1");
  const Study study = ready.study();
  CHECK_FALSE(study.equilibria.complete());
  CHECK(study.equilibria.points.empty());
  CHECK_THAT(report_text(study, {{}, 300}), Contains("could not be verified") && !Contains("Only at other values"));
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
       {"x' = y; y' = -sin(x)", 2, {}},
       {"x' = 1 - abs(x)", 2, {}},
       {"x' = -max(x, 0)", 0, {1}},
       {"x' = if(x > 0, -1, 1)", 0, {}},
       {"0 -1-> S -0.1-> 0; S + I -0.13-> 2I; I -0.2-> 0; I =(min(I, 0.1))=> 0", 4, {}},
       {"0 =(10/(1 + v^20))=> u -1-> 0; 0 =(10/(1 + u^20))=> v -1-> 0", 3, {}},
       {"x' = sqrt(x)^2 + 1", 0, {}},
       {"x' = sqrt(x - 1)*sqrt(x - 1)*(x - 2)*x; x = 1", 2, {}},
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
  CHECK_FALSE(Ready("x' = sin(x^2); simulate to 1").study().equilibria.complete());

  const Ready toggle("u' = 10/(1 + v^2) - u; v' = 10/(1 + u^2) - v; simulate to 1");
  const Study hurried = toggle.study({.effort = {0.05}});
  CHECK(verdicts(hurried) == "stable node, unstable saddle, stable node");

  // Every state with y = exp(−x) is at rest.
  CHECK_FALSE(Ready("x' = y - exp(-x); y' = x*(exp(-x) - y); simulate to 1").study().equilibria.complete());
}

TEST_CASE("a family on the boundary is proved to be all, whatever the rates off it") {
  const Study study = Ready("S =(S*(1 - exp(-I)))=> I; I -1-> 0; S = 5; I = 1; simulate to 1").study();
  CHECK(study.equilibria.families.size() == 1);
  CHECK(study.equilibria.complete());
}

TEST_CASE("past its budget the exact method gives way to a search, and says so") {
  std::mt19937 random(5);
  // The states with V = U² rest, and intervals cannot close a list around a family.
  const Ready ready(joined(random_network(random, 10, 60, false)) +
                    "species U, V; U' = (V - U^2)*(1 - U); V' = (V - U^2)*(3 - V); U = 1; V = 2; simulate to 1");
  const Study study = ready.study({.effort = {0.11}});
  CHECK(study.equilibria.completeness == Completeness::over_budget);
  CHECK_FALSE(study.equilibria.points.empty());
  CHECK_THAT(report_text(study, {{.wording = bracketed}, 300}),
             Contains("there may be others") && Contains("<effort 10>"));
}

TEST_CASE("formulas and conditions read like the textbook's, with no values given") {
  const auto [text, said] = GENERATE(table<std::string, std::string>(
      {{"R -a-> 2R; F + R -c-> 2F; F -d-> 0", "R = d/c, F = a/c\n      λ = ±i·√(a·d)"},
       {"R -a-> 2R; F + R -c-> 2F; F -d-> 0", "c·R + c·F − d·log(R) − a·log(F)"},
       {"species x, y; x' = r*x*(1 - x - a12*y); y' = s*y*(1 - y - a21*x)", "stable when a12·a21 < 1"},
       {"S + I -b-> 2I; I -g-> S; S = N", "exists when R₀ > 1"},
       {"S + I -b-> 2I; I -g-> R", "attracts where S < g/b"},
       {"0 -a-> X; X -1-> 0; X -b-> Y; 2X + Y -1-> 3X", "stable when b < 1 + a²"},
       {"x' = r - x^2", "x = −√r"},
       {"A + B -a-> 2A; B + C -b-> 2B; C + A -c-> 2C", "A^b·B^c·C^a"},
       {"x' = y; y' = -k*sin(x)", "cos(x)"},
       {"A -k-> (y) B; B -j-> (1/y) A", "y·A + B"},
       {"A + B <-j- -k-> C", "just one equilibrium has every amount positive"},
       {"x' = s*(y - x); y' = x*(r - z) - y; z' = x*y - b*z", "exists when r > 1"}}));
  const Model model = read(text, {.needs_values = false}).model;
  CHECK_THAT(derivation_text(model, derive(SharedModel(model), nullptr, {}), nullptr, {{}, 300}), Contains(said));
}

TEST_CASE("the deficiency zero theorem is quoted only where its conditions hold") {
  const auto verdict = [](const std::string& text) {
    const Ready ready(text);
    return network_structure(ready.model, find_sinks(derive_system(ready.model)), &ready.values)
        .value_or(NetworkStructure())
        .verdict;
  };
  CHECK(verdict("A <-1- -1-> B") == DeficiencyVerdict::one_stable_positive);
  CHECK(verdict("A -1-> B -1-> 0") == DeficiencyVerdict::nothing_positive);
  CHECK(verdict("A -1-> B") == DeficiencyVerdict::silent);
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
