#include "runtime/analysis/bifurcation/bifurcation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

#include "runtime/output/report/bifurcation_text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {
namespace {

Bifurcation diagram_of(const std::string& text, Interval range) {
  const Ready ready(text + "; p = 1");
  return find_bifurcations(ready.model, ready.values, ready.expr("p"), range, {});
}

std::string diagram_words(const std::string& text, Interval range) {
  return bifurcation_text(Ready(text + "; p = 1").model, diagram_of(text, range), {{}, 1000});
}

std::string special_points(const std::string& text, Interval range) {
  std::vector<std::string> found;
  for (const SpecialPoint& point : diagram_of(text, range).points) {
    if (!point.is_crossing()) continue;
    found.push_back(
        fmt::format("{}{} {:.6f}", std::array{"", "super ", "sub "}[static_cast<std::size_t>(point.criticality)],
                    std::array{"fold", "hopf", "branch"}[static_cast<std::size_t>(point.kind)], point.value + 1e-9));
  }
  return fmt::format("{}", fmt::join(found, ", "));
}

/// "1+0 |2| 0+1": the stable and unstable counts, with each cut between them.
std::string counts_and_cuts(const Bifurcation& diagram) {
  std::string text;
  for (const Stretch& stretch : diagram.stretches) {
    if (!text.empty()) text += fmt::format(" |{:.5g}| ", stretch.range.low + 0.0);
    text += fmt::format("{}+{}", stretch.counts[0], stretch.counts[1]);
  }
  return text;
}

}  // namespace

TEST_CASE("special points are found and told apart") {
  const auto [text, least, greatest, expected] = GENERATE(table<std::string, double, double, std::string>(
      {{"x' = p - x^2", -1, 1, "fold 0.000000"},
       {"x' = p*x - x^2", -1, 1, "branch 0.000000"},
       {"x' = p*x - x^3", -1, 2, "super branch 0.000000"},
       {"x' = (x - p)*(x + p - 1)", 0, 2, "branch 0.500000"},
       {"x' = p*x + x^3 - x^5", -1, 1, "fold -0.250000, fold -0.250000, sub branch 0.000000"},
       {"x' = 1e-6 - (x - 3)^2 - (p - 5)^2", 0, 10, "fold 4.999000, fold 5.001000"},
       {"x' = p*exp(x) - x", 0.01, 1, "fold 0.367879"},
       {"x' = p*x - y - x*(x^2 + y^2); y' = x + p*y - y*(x^2 + y^2)", -1, 1, "super hopf 0.000000"},
       {"x' = p*x - y + x*(x^2 + y^2); y' = x + p*y + y*(x^2 + y^2)", -1, 1, "sub hopf 0.000000"},
       {"x' = p*x - y; y' = x + p*y", -1, 1, "hopf 0.000000"},
       {"S + I -1-> 2I; I -2-> S; S = p - I; I = 0.01", 1, 5, "super branch 2.000000"},
       {"R -p-> 2R; F + R -1-> 2F; F -1-> 0", 0, 3, ""},
       {"0 =(p/(1 + v^2))=> u; 0 =(p/(1 + u^2))=> v; u -1-> 0; v -1-> 0", 0, 10, "super branch 2.000000"},
       {"x' = 1e-12 + p*x - x^3", -1, 1, "fold 0.000000"},
       {"x' = 1 + p*x - x^3", -1e6, 1e6, "fold 1.889882"},
       {"x' = p*x - x^2 - 1e-10", -1, 1, "fold -0.000020, fold 0.000020"},
       {"x' = y; y' = p*x - x^3", -1, 1, "branch 0.000000"},
       {"x' = 1 - p*x", -1, 1, ""},
       {"x' = y; y' = x + p*y", -1, 1, ""}}));
  CAPTURE(text);
  CHECK(special_points(text, {least, greatest}) == expected);
}

TEST_CASE("a branch that meets zero at the end of the range is one branch") {
  const Bifurcation diagram = diagram_of("0 =(p/(1 + X))=> X; X -1-> 0", {0, 10});
  REQUIRE(diagram.branches.size() == 1);
  CHECK(diagram.branches[0].front().value == 0);
  CHECK(diagram.branches[0].back().value == 10);
}

TEST_CASE("the stable cycle of the Hopf normal form has radius √p") {
  const Bifurcation diagram = diagram_of("x' = p*x - y - x*(x^2 + y^2); y' = x + p*y - y*(x^2 + y^2)", {-1, 1});
  REQUIRE(diagram.cycles.branches.size() == 1);
  CHECK(diagram.cycles.branches[0].size() > 25);
  for (const CycleSample& cycle : diagram.cycles.branches[0])
    CHECK_THAT(cycle.ranges[0].high, WithinAbs(std::sqrt(std::abs(cycle.value)), 1e-5));
}

TEST_CASE("the range is cut exactly wherever a count changes") {
  const auto [text, least, greatest, expected] = GENERATE(table<std::string, double, double, std::string>(
      {{"0 -1-> N; N -p-> 2N; N -1-> 0", 0, 3, "1+0 |1| 0+0"},
       {"x' = 1 - p*x", -1, 1, "0+1 |0| 1+0"},
       {"0 -1-> X; X =(p)=> 0; X -1-> 0", 0, 2, "1+0 |1| 0+0"},
       {"x' = p - abs(x)", -1, 1, "0+0 |0| 1+1"},
       {"x' = p - x + 2*max(0, min(x, 1))", -2, 2, "1+0 |-1| 2+1 |0| 1+0"},
       {"x' = p - x + if(x > 1, 2, 0)", -2, 2, "1+0 |-1| 2+0 |1| 1+0"},
       {"species x; x' = p - sqrt(x)", -1, 2, "0+0 |0| 1+0"},
       // A pole takes the equilibrium x = p for one value only, and turns its slope over.
       {"x' = (p - x)/(x - 1)", 0, 2, "0+1 |1| 1+0"},
       // No equation is linear in anything: x² = (1 + p)/2 and y² = (1 − p)/2. The determinant is −8xy.
       {"x' = x^2 + y^2 - 1; y' = x^2 - y^2 - p", -2, 2, "0+0 |-1| 1+3 |1| 0+0"},
       // The product B is only a sink, but it cannot be negative.
       {"species A, B; A' = p - A; B' = A - p; A = 1; B = 1", 0, 3, "1+0 |2| 0+0"},
       // The store Z doubles the inertia of X, so the Brusselator's threshold of 2 becomes 3.
       {"0 -1-> X; X -1-> 0; X -p-> Y; 2X + Y -1-> 3X; X <-1e13- -1e13-> Z", 2.9, 3.001, "1+0 |3| 0+1"},
       {"x' = 1e-6 - (x - 3)^2 - (p - 5)^2", 0, 1e4, "0+0 |4.999| 1+1 |5.001| 0+0"}}));
  CAPTURE(text);
  const Bifurcation diagram = diagram_of(text, {least, greatest});
  CHECK(counts_and_cuts(diagram) == expected);
  CHECK(diagram.standing() == Standing::proved);
}

TEST_CASE("counts that are not proved are still found, and say so") {
  const auto [text, least, greatest, expected] = GENERATE(
      table<std::string, double, double, std::string>({{"x' = p - tanh(x)", -2, 2, "0+0 |-1| 1+0 |1| 0+0"},
                                                       {"x' = p - sin(x)", -2, 2, "0+0 |-1| 1+1 |1| 0+0"},
                                                       {"x' = p*exp(x) - x", -1, 1, "1+0 |0| 1+1 |0.36788| 0+0"},
                                                       {"x' = p*x - abs(x)", -2, 2, "1+0 |-1| 0+1"},
                                                       // Only the Lyapunov coefficient changes sign.
                                                       {"x' = y; y' = -x + (p - 1)*y^3", 0, 2, "1+0 |1| 0+1"}}));
  CAPTURE(text);
  const Bifurcation diagram = diagram_of(text, {least, greatest});
  CHECK(counts_and_cuts(diagram) == expected);
  CHECK(diagram.standing() == Standing::observed);
  CHECK_THAT(diagram_words(text, {least, greatest}), Contains("not proved") && !Contains("found exactly"));
}

TEST_CASE("each change is told with the equilibria that take part in it") {
  const auto [text, said] = GENERATE(table<std::string, std::string>(
      {{"S + I -p-> 2I; I -1-> S; S = 1",
        "the equilibrium with I = 0 loses its stability, and a stable equilibrium with I > 0 appears"},
       {"N -1-> 2N; 2N -1-> N; N -p-> 0",
        "the equilibrium with N = 0 gains stability, and a stable equilibrium with N > 0 vanishes"},
       {"x' = (p - 1)*x - x^2", "with x = 0 loses its stability, and the equilibrium with x ≠ 0 gains stability"},
       {"x' = (p - 1)*x + x^3",
        "with x = 0 loses its stability, and two unstable equilibria with x ≠ 0 meet and vanish"},
       {"0 -1-> N; N -p-> 2N; N -1-> 0", "At p = 1 a stable equilibrium runs off to infinity in N."},
       {"0 -1-> X; X =(p)=> 0; X -1-> 0", "At p = 1 X reaches zero"},
       {"x' = p - 1 - abs(x)", "(a corner), at x = 0: a stable and an unstable equilibrium appear together"},
       {"x' = 2*p*sin(x) - sin(2*x)", "two unstable equilibria with x ≠ "},
       {"x' = sin(p*x)", "for one period"},
       {"N' = N*(1 - N) + p; N = 1", "'species N'"},
       {"0 -p-> X -1-> 0; at 1: X = 0", "events are left out"}}));
  CHECK_THAT(diagram_words(text, {0.25, 2}), Contains(said));
}

TEST_CASE("a degenerate branch changes its verdict at the cut, and a branch that ends on it has no fold") {
  // The origin has a zero eigenvalue throughout. Its leading term is (p − 1)·X², and X = p − 1 exists past 1.
  const Bifurcation diagram = diagram_of("2X -p-> 3X; 2X -1-> X; 3X -1-> 2X", {0.1, 6});
  CHECK(counts_and_cuts(diagram) == "1+0 |1| 1+1");
  CHECK(std::ranges::count(diagram.points, SpecialPoint::Kind::fold, &SpecialPoint::kind) == 0);
  for (const auto& branch : diagram.branches) {
    for (const BranchPoint& point : branch) {
      if (point.state[0] == 0) CHECK(point.stability == (point.value < 1 ? Stability::stable : Stability::unstable));
    }
  }
}

TEST_CASE("an angle's branches stay within one turn") {
  const Bifurcation diagram = diagram_of("x' = sin(p - x)", {0, 20});
  CHECK(counts_and_cuts(diagram) == "1+1");
  for (const auto& branch : diagram.branches) {
    for (const BranchPoint& point : branch) CHECK(std::abs(point.state[0]) < std::numbers::pi + 1e-9);
  }
}

TEST_CASE("a cycle that an absent species can invade is not called stable") {
  // The circle of radius 1 attracts within z = 0, and z grows at the rate p there.
  const Bifurcation diagram =
      diagram_of("species z; x' = x - y - x*(x^2 + y^2); y' = x + y - y*(x^2 + y^2); z' = z*(p + x); x = 0.5", {-1, 1});
  const std::vector<Interval> stable = diagram.cycles.stable_ranges();
  REQUIRE(stable.size() == 1);
  CHECK(stable[0].low == -1);
  CHECK_THAT(stable[0].high, WithinAbs(0, 1e-6));
}

TEST_CASE("a centre's orbits, a half-stable cycle and a heteroclinic loop are not stable cycles") {
  const std::string text = GENERATE(
      "R -p-> 2R; F + R -1-> 2F; F -1-> 0; R = 2; F = 1",
      "q := (x^2 + y^2 - 1)^2; x' = -p*y - x*q; y' = p*x - y*q; x = 2",
      "species x, y, z; x' = x*(1 - x - 0.8*y - p*z); y' = y*(1 - p*x - y - 0.8*z); z' = z*(1 - 0.8*x - p*y - z);"
      "x = 0.1; y = 0.2; z = 0.3");
  CAPTURE(text);
  const Ready ready(text + "; p = 2");
  CHECK(find_bifurcations(ready.model, ready.values, ready.expr("p"), {1.96, 2}, {.factor = 0.1})
            .cycles.stable_ranges()
            .empty());
}

}  // namespace rxn::test
