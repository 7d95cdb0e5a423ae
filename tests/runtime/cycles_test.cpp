#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>

#include "runtime/analysis/portrait/phase_portrait.hpp"
#include "runtime/analysis/portrait/section_view.hpp"
#include "runtime/numerics/geometry/raster.hpp"
#include "runtime/output/report/cycle_phrases.hpp"
#include "runtime/output/report/text_page.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {
namespace {

constexpr double whole_turn = 2 * std::numbers::pi;

/// In polar coordinates, r' = g·r and θ' = 1, where g is a function of s = r².
std::string radial(const std::string& growth) {
  return "s := x^2 + y^2; g := " + growth + "; x' = g*x - y; y' = g*y + x; x = 0.3";
}

std::string lorenz(double r) {
  return fmt::format("x' = 10*(y - x); y' = r*x - y - x*z; z' = x*y - 8/3*z; x = 1; y = 2; z = 20; r = {}", r);
}

/// "stable 1.000, unstable 2.000", by the greatest value of the first species.
std::string cycle_sizes(const Study& study) {
  std::multimap<double, std::string> found;
  for (const Cycle& cycle : study.cycles.found)
    found.emplace(cycle.ranges[0].high, fmt::format("{} {:.3f}", name_of(cycle.stability()), cycle.ranges[0].high));
  std::string text;
  for (const auto& [size, words] : found) text += (text.empty() ? "" : ", ") + words;
  return text;
}

double area_within(const Polyline& outline) {
  double twice = 0;
  for (std::size_t i = 1; i < outline.size(); ++i)
    twice += outline[i - 1].x * outline[i].y - outline[i].x * outline[i - 1].y;
  return twice / 2;
}

}  // namespace

TEST_CASE("a cycle's multiplier is exp(∮ div f), and the 1 along it is left out") {
  const Study study = Ready(radial("0.04 - s")).study();
  REQUIRE(study.cycles.found.size() == 1);
  const Cycle& cycle = study.cycles.found[0];
  CHECK_THAT(cycle.period, WithinRel(whole_turn, 1e-9));
  REQUIRE(cycle.multipliers.values().size() == 1);
  CHECK_THAT(cycle.multipliers.values()[0].real(), WithinRel(std::exp(-0.08 * whole_turn), 1e-7));
  CHECK(cycle.is_proved);
  CHECK(study.run.fate.destination == 0);
}

TEST_CASE("multipliers of very different sizes are all right") {
  // Across the unit circle the rates are −2, 5 and, for the spiral in u and v, −0.1 ± 0.25i.
  const Study study = Ready(radial("1 - s") + "; z' = 5*z; u' = -0.1*u - 0.25*v; v' = 0.25*u - 0.1*v").study();
  REQUIRE(study.cycles.found.size() == 1);
  const std::vector<std::complex<double>> expected{5, {-0.1, 0.25}, {-0.1, -0.25}, -2};
  const auto& found = study.cycles.found[0].multipliers.logarithms;
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) CHECK(std::abs(found[i] - whole_turn * expected[i]) < 1e-4);
}

TEST_CASE("cycles are found wherever they lie, and closed orbits that are not isolated are not") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>({
      {radial("(s - 1)*(1.02 - s)"), "unstable 1.000, stable 1.010"},
      {radial("(s - 400)/(400 + s)"), "unstable 20.000"},
      {radial("1e-4*(1 - s)"), "stable 1.000"},
      {radial("-(s - 1)^2"), ""},
      {radial("0.2*(s - 1)") + "; z' = x^2 - z", "unstable 1.000"},
      {"x' = y; y' = -x - y^2; x = 0.3", ""},
      {"x' = y; y' = 1000*(1 - x^2)*y - x; x = 1", "stable 2.000"},
  }));
  CAPTURE(text);
  CHECK(cycle_sizes(Ready(text).study()) == expected);
}

TEST_CASE("a switch, however steep, has its share in the multiplier") {
  // Each half turn is that of a damped spring about ±0.1, which shrinks a push by exp(−0.1·π/ω).
  const std::string sign = GENERATE(as<std::string>(), "tanh(1e4*y)", "tanh(1e6*y)", "y/abs(y)", "if(y > 0, 1, -1)");
  CAPTURE(sign);
  const Study study = Ready("x' = y; y' = -x - 0.2*y + 0.1*" + sign + "; x = 2; y = 0.1").study();
  REQUIRE(study.cycles.found.size() == 1);
  CHECK_THAT(study.cycles.found[0].multipliers.values()[0].real(),
             WithinRel(std::exp(-0.1 * whole_turn / std::sqrt(0.99)), 1e-3));
}

TEST_CASE("each cycle is listed once, with its least period") {
  const auto [text, periods] = GENERATE(table<std::string, std::vector<double>>({
      {"N' = 0.1*N*(1 - N/1e9); N = 1e8; every 7: N = 0.4*N", {7}},
      {"N' = N*(1 - N); N = 0.5; every 1: N = 0.5*N", {1, 1}},
      {"N' = 0; N = 0.5; every 1: N = 3.2*N*(1 - N)", {1, 2}},
      {"x' = y; y' = -x - 1e-5*y + cos(sqrt(2)*t); x = 1", {whole_turn / std::numbers::sqrt2}},
      // The rates repeat after half a turn, but the angle does not.
      {"a' = y + 0.6*sin(2*a); y' = 1 - y", {whole_turn / 0.8}},
      {"a' = 1.25 - sin(a)", {whole_turn / 0.75}},
      // Duffing's resonance has an unstable response between two stable ones, and a harvest a threshold.
      {"x' = y; y' = -0.1*y - x - 0.1*x^3 + 0.5*cos(1.3*t); x = 1", std::vector(3, whole_turn / 1.3)},
      {"N' = N*(1 - N) - 0.15*(1 + sin(2*pi*t)); N = 0.5", {1, 1}},
      {"x' = y; y' = (1 - x^2)*y - x + 0.3*cos(1.7*t); x = 1", {whole_turn / 1.7}},
  }));
  CAPTURE(text);
  const std::vector<Cycle> found = Ready(text).study({.seeks_chaos = false}).cycles.found;
  REQUIRE(found.size() == periods.size());
  for (std::size_t k = 0; k < found.size(); ++k) CHECK_THAT(found[k].period, WithinRel(periods[k], 1e-7));
}

TEST_CASE("a species in tiny units keeps its range") {
  const Study study =
      Ready("u := 1e12*y; g := 1 - 1e-12*(x^2 + u^2); x' = g*x - u; y' = (g*u + x)/1e12; x = 3e5").study();
  REQUIRE(study.cycles.found.size() == 1);
  CHECK_THAT(study.cycles.found[0].ranges[1].high, WithinRel(1e-6, 1e-6));
}

TEST_CASE("a run into a weak spiral ends there") {
  const Fate fate = Ready("v' = v - v^3/3 - w + 0.32; w' = 0.08*(v + 0.7 - 0.8*w); v = -1; w = -0.3").study().run.fate;
  CHECK(fate.name() == "equilibrium");
  CHECK(fate.destination == 0);
}

TEST_CASE("a driven pendulum's cycle goes round its angle") {
  // With y' = 1 − y, the speed is 1 and a turn takes 2π.
  const Study study = Ready("a' = y + 0.6*sin(a); y' = 1 - y").study();
  REQUIRE(study.cycles.found.size() == 1);
  CHECK_THAT(study.cycles.found[0].period, WithinRel(whole_turn / 0.8, 1e-7));
}

TEST_CASE("that there is no cycle is proved only where it is so") {
  using enum Cycles::Basis;
  const auto [text, basis] = GENERATE(table<std::string, Cycles::Basis>({
      {"x' = y; y' = -x - y - x^2*y; x = 1", dulac},
      {"species x, y; x' = x*(1 + x - 2*y); y' = y*(-2 + 3*x - 0.5*y); x = 1; y = 1", dulac},
      {"x' = 1 + x^2 + y^2; y' = x*y^2 - y^3 + y", index},
      {"x' = -y; y' = x; z' = -z; x = 1", linear},
      // The divergence is negative wherever it exists, but the cycle goes round a pole.
      {"s := x^2 + y^2; x' = x/s - x - y; y' = y/s - y + x; x = 2", searched},
  }));
  CAPTURE(text);
  CHECK(Ready(text).study().cycles.basis == basis);
}

TEST_CASE("a forced linear model's response has the known size and multiplier") {
  const Study study = Ready("x' = -x + sin(2*t)").study();
  REQUIRE(study.cycles.found.size() == 1);
  const Cycle& response = study.cycles.found[0];
  CHECK_THAT(response.period, WithinRel(whole_turn / 2, 1e-12));
  CHECK_THAT(response.ranges[0].high, WithinRel(1 / std::sqrt(5.0), 1e-5));
  CHECK_THAT(response.multipliers.values()[0].real(), WithinRel(std::exp(-whole_turn / 2), 1e-7));
}

TEST_CASE("doses and thresholds make cycles too") {
  const Study doses = Ready("X -0.5-> 0; every 2: X = X + 1").study();
  REQUIRE(doses.cycles.found.size() == 1);
  CHECK_THAT(doses.cycles.found[0].ranges[0].high, WithinRel(1 / (1 - std::exp(-1.0)), 1e-6));
  CHECK_THAT(doses.cycles.found[0].multipliers.values()[0].real(), WithinRel(std::exp(-1.0), 1e-4));
  const Study spikes = Ready("v' = 2 - v; when v > 1: v = 0").study();
  REQUIRE(spikes.cycles.found.size() == 1);
  CHECK_THAT(spikes.cycles.found[0].period, WithinRel(std::log(2.0), 1e-6));
}

TEST_CASE("a long chaotic transient, a heteroclinic loop and a slow spiral are neither chaos nor a torus") {
  // Lorenz's attractor begins at r = 24.06 (Kaplan and Yorke, 1979).
  const std::string text =
      GENERATE(lorenz(23.9), std::string("x' = y; y' = -x - 1e-6*y; u' = v; v' = -2*u - 1e-6*v; x = 1; u = 1"),
               radial("-1e-5") + "; z' = x - z",
               std::string("species x, y, z; x' = x*(1 - x - 0.8*y - 1.3*z); y' = y*(1 - 1.3*x - y - 0.8*z);"
                           "z' = z*(1 - 0.8*x - 1.3*y - z); x = 0.1; y = 0.2; z = 0.3"));
  CAPTURE(text);
  const std::string_view fate = Ready(text).study().run.fate.name();
  CHECK((fate == "unknown" || fate == "equilibrium"));
}

TEST_CASE("a search whose budget ends says so") {
  const Ready ready(radial("1e-3*(1 - s)"));
  Study study = ready.study();
  study.cycles =
      find_cycles(ReducedModel(ready.model, ready.values, {}, {}), study.equilibria, {}, false, {.factor = 1e-3});
  CHECK(study.cycles.standing() == Standing::unknown);
  CHECK_THAT(phrases::cycle_notes(study, TextPage({})).at(0), Contains("budget ended"));
}

TEST_CASE("the basin inside an unstable cycle is its disc") {
  const Ready ready(radial("(s - 1)*(4 - s)/4"));
  const Study study = ready.study();
  const PhasePortrait portrait = phase_portrait(ready.kernel, study, {}, {});
  REQUIRE(portrait.flow);
  const std::vector<Basin> basins = portrait.flow->basins.value();
  REQUIRE(basins.size() == 2);
  CHECK_THAT(area_within(basins[0].outline), WithinRel(std::numbers::pi, 0.02));
  const Frame& frame = portrait.view.frame;
  CHECK_THAT(area_within(basins[1].outline),
             WithinRel((frame.x.high - frame.x.low) * (frame.y.high - frame.y.low) - std::numbers::pi, 0.02));
}

TEST_CASE("a section of a circle is one point of it") {
  const Ready ready(radial("1 - s") + "; z' = 3 - z");
  const SectionView view =
      view_section(ready.kernel, ready.study(), {}, {.section = PoincareSection{1, 0.6}, .section_end = 500});
  REQUIRE(view.axes == std::vector<std::size_t>{0, 2});
  for (const double x : view.passes[0]) CHECK_THAT(x, WithinAbs(0.8, 1e-5));
}

TEST_CASE("a raster finds a small patch round a mark") {
  const Point centre{0.53, 0.41};
  const Raster raster =
      Raster::refined(129, 16, {centre}, [&](Point at) { return (at - centre).length() < 0.03 ? 1 : 0; });
  CHECK_THAT(area_within(raster.outline(1)), WithinRel(std::numbers::pi * 0.03 * 0.03, 0.15));
}

TEST_CASE("locked phases repeat at their mean speed, and drifting ones are quasiperiodic") {
  // The gap between the phases obeys φ' = 0.2 − 0.5·sin(φ).
  const Study locked = Ready("a' = 1; b' = 1.2 + 0.5*sin(a - b)").study();
  REQUIRE(locked.run.fate.behaviour == Behaviour::cycles);
  CHECK_THAT(*locked.run.fate.period, WithinRel(whole_turn, 1e-5));
  const Cycle& cycle = locked.cycles.found.at(locked.run.fate.destination.value());
  CHECK_THAT(cycle.multipliers.logarithms.at(0).real(), WithinRel(-whole_turn * std::sqrt(0.21), 1e-6));

  const Study forced = Ready("b' = 1.2 + 0.5*sin(t - b)").study();
  CHECK_THAT(forced.run.fate.period.value_or(0), WithinRel(whole_turn, 1e-5));
  const Study drifting = Ready("a' = 1 + 0.1*sin(b - a); b' = sqrt(2) + 0.1*sin(a - b)").study({.effort = {0.1}});
  CHECK(drifting.run.fate.behaviour == Behaviour::quasiperiodic);
}

TEST_CASE("a response that keeps areas is not called stable") {
  const Study study = Ready("x' = y; y' = -(0.6 + 0.4*cos(t))*x; x = 1").study({.seeks_chaos = false});
  CHECK(std::ranges::count(study.cycles.found, Stability::stable, &Cycle::stability) == 0);
}

TEST_CASE("the ghost of a half-stable cycle is no cycle") {
  // r' > 0 everywhere, so the run escapes in the end.
  const Ready ready(radial("(1 - s)^2 + 1e-7"));
  CHECK(ready.study().run.fate.behaviour != Behaviour::cycles);
  CHECK(ready.study({.end = 6000}).run.fate.behaviour == Behaviour::blows_up);
}

}  // namespace rxn::test
