#include <fmt/format.h>
#include <fmt/ranges.h>

#include "runtime/analysis/bifurcation/orbit_diagram.hpp"
#include "runtime/analysis/parameter_map/parameter_map.hpp"
#include "runtime/output/report/bifurcation_text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {
namespace {

/// In polar coordinates, r' = g·r and θ' = w, where s = r².
std::string polar(const std::string& growth, const std::string& speed = "1") {
  return fmt::format("s := x^2 + y^2; g := {}; w := {}; x' = g*x - w*y; y' = g*y + w*x; x = 0.3; p = 1; q = 1", growth,
                     speed);
}

Bifurcation sweep(const Ready& ready, Interval range) {
  return find_bifurcations(ready.model, ready.values, ready.expr("p"), range, {});
}

std::string four_places(double value) { return fmt::format("{:.4f}", std::abs(value) < 5e-5 ? 0 : value); }

/// "fold -0.2500; stable -0.2500 to 1.0000"
std::string cycle_events(const Bifurcation& diagram) {
  std::vector<std::string> parts;
  for (const CyclePoint& point : diagram.cycles.points)
    parts.push_back(fmt::format("{} {}", name_of(point.event), four_places(point.value)));
  std::vector<Interval> stable = diagram.cycles.stable_ranges();
  std::ranges::sort(stable, {}, &Interval::low);
  for (const Interval range : stable)
    parts.push_back(fmt::format("stable {} to {}", four_places(range.low), four_places(range.high)));
  return fmt::format("{}", fmt::join(parts, "; "));
}

ParameterMap map_of(const std::string& text, Interval across, Interval upward) {
  const Ready ready(text);
  return map_parameters(ready.model, ready.values, {ready.expr("p"), ready.expr("q")}, {across, upward}, {});
}

}  // namespace

TEST_CASE("the bifurcations of cycles in normal forms are where the forms put them") {
  const auto [text, least, greatest, expected] = GENERATE(table<std::string, double, double, std::string>({
      {polar("p*(1 - p) - s"), -1, 2, "stable 0.0000 to 1.0000"},
      {polar("1 - s", "p - y"), 0.2, 2, "snic 1.0000; stable 1.0000 to 2.0000"},
      // The cycle is the loop y² = x² − x³ at p = 0, and exists just above that (Sandstede, 1997).
      {"x' = -x + 2*y + x^2; y' = (2 - p)*x - y - 3*x^2 + 1.5*x*y; x = 0.6; p = 0", -0.1, 0.1,
       "homoclinic 0.0000; stable 0.0000 to 0.1000"},
      // One step could pass both folds, or slip from a pitchfork's arm onto its parent.
      {polar("p - (s - 1)*(s - 2)*(s - 3)"), -7, 2,
       "fold -0.3849; fold 0.3849; stable -6.0000 to 0.3849; stable -0.3849 to 2.0000"},
      {polar("(s - 2)*(p - (s - 2)^2)"), -1, 1,
       "branch 0.0000; stable -1.0000 to 0.0000; stable 0.0000 to 1.0000; stable 0.0000 to 1.0000"},
      {"x' = p - sin(x); p = 0", 0, 2, "snic 1.0000; stable 1.0000 to 2.0000"},
      // The period grows without bound as p falls to zero, but no loop is formed. The Hopf point is at (K − 1)/(K + 1).
      {"species N, P; N' = N*(1 - N/5) - N*P/(1 + N); P' = N*P/(1 + N) - p*P; p = 0.5; N = 1; P = 1", 0, 1,
       "stable 0.0000 to 0.6667"},
      // Mathieu's threshold is near four times the damping's half; SciPy's monodromy matrix gives 0.200109.
      {"x' = y; y' = -0.1*y - (1 + p*cos(2*t))*x - x^3; p = 0.1; x = 0.1", 0, 0.6,
       "period_doubling 0.2001; stable 0.0000 to 0.2001; stable 0.2001 to 0.6000"},
      // A pitchfork of cycles, and an invasion.
      {polar("1 - s") + "; z' = (p + x)*z - z^3; z = 0.1", -1, 1,
       "branch 0.0000; stable -1.0000 to 0.0000; stable 0.0000 to 1.0000; stable 0.0000 to 1.0000"},
      {polar("1 - s") + "; species z; z' = (p + x - z)*z; z = 0.1", -1, 1,
       "branch 0.0000; stable -1.0000 to 0.0000; stable 0.0000 to 1.0000"},
      // A band with half a twist, on which a disturbance grows at the rate p − 1 + 0.5 and changes sides.
      {polar("1 - s") +
           "; m := p - 1 - u^2 - v^2; u' = (m + x/2)*u + (y - 1)*v/2; v' = (y + 1)*u/2 + (m - x/2)*v; u = 0.1",
       0, 0.9, "period_doubling 0.5000; stable 0.0000 to 0.5000; stable 0.5000 to 0.9000"},
  }));
  CAPTURE(text);
  CHECK(cycle_events(sweep(Ready(text), {least, greatest})) == expected);
}

TEST_CASE("a fold in a canard explosion is told on its right side") {
  const Ready ready("v' = v - v^3/3 - w + p; w' = 0.08*(v + 0.7 - 0.8*w); v = -1.2; w = -0.6; p = 0");
  CHECK_THAT(bifurcation_text(ready.model, sweep(ready, {0, 1}), {{}, 1000}),
             Contains("appear together (a fold of cycles)"));
}

TEST_CASE("mirror images in a steep canard are both folds") {
  // The model is the same with v, w and p turned into −v, 1.75 − w and 1.75 − p.
  const auto points = sweep(Ready("v' = v - v^3/3 - w + p; w' = 0.005*(v + 0.7 - 0.8*w); p = 0"), {0, 2}).cycles.points;
  REQUIRE(std::ranges::count(points, CycleEvent::fold, &CyclePoint::event) == 2);
  CHECK_THAT(points.front().value + points.back().value, WithinAbs(1.75, 1e-4));
}

TEST_CASE("a saddle on a cylinder is given within one turn") {
  const auto points = sweep(Ready("x' = y; y' = p - sin(x) - 0.5*y; p = 0.5"), {0, 1.5}).cycles.points;
  REQUIRE(points.size() == 1);
  CHECK_THAT(points[0].saddles.at(0)[0], WithinRel(std::acos(-1.0) - std::asin(points[0].value), 1e-6));
}

TEST_CASE("a canard explosion past the origin is no homoclinic loop") {
  const auto ready = Ready::example("oregonator");
  const Bifurcation diagram =
      find_bifurcations(ready->model, ready->values, ready->expr("f"), {0.4, 0.6}, {.factor = 0.3});
  CHECK(std::ranges::count(diagram.cycles.points, CycleEvent::homoclinic, &CyclePoint::event) == 0);
}

TEST_CASE("a forced model's responses are followed") {
  // The mean of p + sin(t) − x over a period is zero unless x is, so the two responses cross at p = 0.
  const Bifurcation diagram = sweep(Ready("species x; x' = x*(p + sin(t) - x); x = 1; p = 1"), {-1, 1});
  CHECK(cycle_events(diagram) == "branch 0.0000; stable -1.0000 to 0.0000; stable 0.0000 to 1.0000");
  CHECK_THROWS_AS(sweep(Ready("x' = sin(p*t) - x; p = 1"), {1, 2}), InputError);
}

TEST_CASE("a cascade's gaps shrink by Feigenbaum's ratio, and the orbit diagram has a band past it") {
  const Ready ready("x' = -y - z; y' = x + 0.2*y; z' = 0.2 + z*(x - p); x = 1; y = 1; z = 1; p = 4");
  const Bifurcation diagram = sweep(ready, {2.5, 4.4});
  std::vector<double> doublings;
  for (const CyclePoint& point : diagram.cycles.points) {
    if (point.event == CycleEvent::period_doubling && doublings.size() < 5) doublings.push_back(point.value);
  }
  REQUIRE(doublings.size() == 5);
  CHECK_THAT((doublings[3] - doublings[2]) / (doublings[4] - doublings[3]), WithinRel(4.669, 0.03));
  std::map<double, std::set<long>> heights;
  for (const auto [value, height] : trace_orbit_diagram(ready.model, ready.values, diagram, 0, {.factor = 0.5}).peaks)
    heights[value].insert(std::lround(20 * height));
  CHECK(heights.lower_bound(3.3)->second.size() == 2);
  CHECK(heights.lower_bound(4.3)->second.size() > 10);
}

TEST_CASE("with linear pieces a branch of cycles ends at the Hopf point at its full size") {
  // Inside the unit circle every orbit is closed at p = 0. Outside it the cycle has r² = 1 + p.
  const Bifurcation diagram = sweep(Ready(polar("p - max(0, s - 1)")), {-1, 1});
  CHECK(cycle_events(diagram) == "stable 0.0000 to 1.0000");
}

TEST_CASE("the points of codimension two in normal forms lie at the origin") {
  const auto [text, kind] = GENERATE(table<std::string, std::string>({
      {"x' = p + q*x - x^3; p = 0; q = 0", "cusp"},
      {"x' = y; y' = p + q*x + x^2 - x*y; p = 0; q = 0", "bogdanov_takens"},
      {polar("p + q*s - s^2"), "generalised_hopf"},
      {"x' = p*x + q*x^3 - x^5; p = 0; q = 0", "degenerate_pitchfork"},
  }));
  CAPTURE(text);
  const ParameterMap map = map_of(text, {-1, 0.9}, {-1.1, 1});
  REQUIRE(map.corners.size() == 1);
  CHECK(name_of(map.corners[0].kind) == kind);
  CHECK(map.corners[0].values.length() < 1e-7);
  CHECK_FALSE(map.lost_a_curve);
}

TEST_CASE("the regions of Bautin's form have their areas, though no curve bounds one of them") {
  // A stable cycle surrounds the stable origin where −q²/4 < p < 0 and q > 0, which is an area of 2/3.
  const ParameterMap map = map_of(polar("p + q*s - s^2"), {-1, 1}, {-1, 2});
  REQUIRE(map.regions.size() == 3);
  CHECK_THAT(map.regions[0].share, WithinAbs(0.5, 0.01));
  CHECK(map.regions[2].inhabitants.stable_cycles == 1);
  CHECK(map.regions[2].inhabitants.absences.size() == 1);
  CHECK_THAT(map.regions[2].share, WithinAbs(2.0 / 3 / 6, 0.01));
}

TEST_CASE("a curve is listed once") {
  const ParameterMap map = map_of("x' = y; y' = p + q*x + x^2 - x*y; p = 0; q = -1", {-1, 1}, {-2, 1});
  CHECK(std::ranges::count(map.curves, SpecialPoint::Kind::fold, &ParameterMap::Curve::kind) == 1);
}

TEST_CASE("a cycle with very deep troughs leaves no empty region") {
  const ParameterMap map =
      map_of("species N, P; N' = N*(1 - N/p) - N*P/(1 + N); P' = N*P/(1 + N) - q*P; p = 5; q = 0.5; N = 1; P = 1",
             {0, 10}, {0, 1});
  CHECK(map.regions.size() == 3);
}

TEST_CASE("branches that cross away from any zero give a curve too") {
  const ParameterMap map = map_of("x' = (x - 1 - q)*(p - q^2 - (x - 1 - q)); p = 0; q = 0", {-0.5, 1}, {-0.8, 0.8});
  REQUIRE(map.curves.size() == 1);
  CHECK(map.curves[0].kind == SpecialPoint::Kind::branch);
  for (const Point values : map.curves[0].values) CHECK_THAT(values.x, WithinAbs(values.y * values.y, 1e-8));
}

TEST_CASE("two phases lock where the coupling is half the gap between their speeds") {
  const Ready ready("a' = 1 + p*sin(b - a); b' = 1.4 + p*sin(a - b); p = 0.3");
  CHECK(cycle_events(sweep(ready, {0.1, 0.5})) == "fold 0.2000; stable 0.2000 to 0.5000");
}

TEST_CASE("a linear model's one response is counted once") {
  const Ready ready("x' = y; y' = -0.1*y - (p + 0.4*cos(t))*x; p = 0.25; x = 1");
  for (const auto& [stretch, stable_cycles] : sweep(ready, {0.5, 1.5}).stretches_with_cycles())
    CHECK(stable_cycles == 1);
}

}  // namespace rxn::test
