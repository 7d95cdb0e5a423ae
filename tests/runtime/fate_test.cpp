#include <fmt/format.h>

#include <numbers>

#include "runtime/output/report/json.hpp"
#include "runtime/output/report/text_report.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;
const std::string may_leonard =
    "species x, y, z; x' = x*(1 - x - a*y - b*z); y' = y*(1 - b*x - y - a*z); z' = z*(1 - a*x - b*y - z)\n"
    "x = 0.6; y = 0.6; z = 0.1; a = 0.8\n";
const std::string brusselator = "0 -1-> X; X -1-> 0; X -3-> Y; 2X + Y -1-> 3X; X = 1; Y = 1\n";

RunSummary run_of(const std::string& text) { return Ready(text).study().run; }

std::string report_of(const std::string& text) { return report_text(Ready(text).study(), {{}, 300}); }

/// Of a pendulum that is let go at this angle.
double pendulum_period(double angle) { return 4 * std::comp_ellint_1(std::sin(angle / 2)); }

}  // namespace

TEST_CASE("a true cycle has its period, at the chosen end time and when that is given") {
  const auto [text, period] = GENERATE(table<std::string, double>(
      {{"x' = y; y' = -x; x = 1", full_turn},
       {"x' = y; y' = -sin(x); x = 3.14", pendulum_period(3.14)},
       {"x' = y; y' = 0.02*(1 - x^2)*y - x; x = 2", full_turn * (1 + 0.02 * 0.02 / 16)},
       // Dorodnitsyn's series for a relaxation oscillation.
       {"x' = y; y' = 1000*(1 - x^2)*y - x; x = 2", (3 - 2 * std::log(2)) * 1000 + 0.7014 - 0.0046 - 0.0013},
       {"x' = 1000*(sin(t/1000) - x)", 1000 * full_turn},
       {"x' = cos(t)", full_turn},
       {"x' = 1.1 - sin(x)", full_turn / std::sqrt(1.1 * 1.1 - 1)},
       {"x' = y; y' = -sin(x); y = 3", 4 / 3.0 * std::comp_ellint_1(2 / 3.0)},
       // Its transient changes sign from turn to turn, so that two turns match before one does.
       {"x' = y; y' = -x/4 - 0.03*y + sin(t)", full_turn},
       {"v' = 2 - v; when v > 1: v = 0", std::log(2)},
       {"G -0.6-> B -0.01-> 0; every 12: G = G + 100", 12}}));
  CAPTURE(text);
  const RunSummary chosen = run_of(text);
  CHECK(chosen.fate.name() == "cycle");
  CHECK(chosen.fate.standing == Standing::computed);
  CHECK_THAT(chosen.period.value_or(0), WithinRel(period, 1e-5));
  CHECK_THAT(run_of(fmt::format("{}; simulate to {}", text, chosen.end.time)).period.value_or(0),
             WithinRel(period, 1e-5));
}

TEST_CASE("what only looks like a cycle has no period, and no fate is guessed for it") {
  const std::string text = GENERATE(
      as<std::string>(), "x' = y; y' = x - x^3; x = sqrt(2)", "x' = y; y' = x - x^3; x = sqrt(2); simulate to 2000",
      "x' = y; y' = -sin(x); y = 2", may_leonard + "b = 1.5; simulate to 5000", may_leonard + "b = 1.21",
      "x' = y; y' = -x - 1e-8*y; x = 1; simulate to 50", "x' = y; y' = -x + 1e-7*y; x = 1",
      brusselator + "C -1e-10-> 0; C = 1; simulate to 200", "x' = sin(t) + sin(sqrt(2)*t) - x", "x' = t*cos(t)");
  CAPTURE(text);
  const RunSummary run = run_of(text);
  CHECK_FALSE(run.period);
  CHECK(run.fate.name() == "unknown");
  CHECK(run.fate.standing == Standing::unknown);
}

TEST_CASE("the chosen end time comes from the slowest process") {
  using enum Behaviour;
  const auto [text, behaviour, least, greatest] = GENERATE(table<std::string, Behaviour, double, double>(
      {{"X -1e-3-> 0; X = 1", settles, 3e3, 1e4},
       {"A <-1e4- -1e4-> B -0.01-> 0; A = 1", settles, 500, 2000},
       {"E + S <-1e3- -1e9-> ES -1e-3-> E + P; E = 1e-3; S = 1", settles, 1e6, 2e6},
       {"A -1000-> B; C -1e-9-> 0; A = 1; C = 1", settles, 3e9, 1e10},
       {"X -1-> 0; at 100: X = 1", settles, 101, 200},
       {"x' = exp(-(t - 500)^2) - x", settles, 503, 1000},
       {"x' = x*(1 - x); x = 1e-30", settles, 72, 150},
       // The bottleneck at x = 1 takes π/(2·1e-5).
       {"x' = (1e-10 + (x - 1)^2)*(3 - x)", settles, 1.57e5, 3e5},
       {"x' = y; y' = -x - y^3; x = 1", approaches, 100, 500},
       {"X -2-> 2X; X = 1", grows, 1, 5},
       {"E -1e-6-> E + P; E = 2", grows, 1e6, 1e8},
       {"x' = y; y' = 0; x = 1; y = 1", grows, 5, 50},
       {"x' = exp(-x)", grows, 5, 100},
       {"A -1e6-> B; A = 1; x' = 1e-3*x; x = 1", grows, 4e3, 1e4},
       {"x' = y; y' = -x; x = 1", cycles, 18, 70},
       {"x' = x^2; x = 1", blows_up, 1, 2},
       {"x' = 1e-12 + x^2; x = -1", blows_up, 3.1e6, 4e6},
       {"X -1-> 0", rests, 1, 100},
       // The bounces add up to 9·√(2/9.8).
       {"h' = v; v' = -9.8; h = 1; n = 0; when h < 0: v = -0.8*v, n = n + 1", breaks_down, 2, 5},
       {"x' = y; y' = x - x^3; x = sqrt(2)", sensitive, 5, 22}}));
  const RunSummary run = run_of(text);
  CAPTURE(text, run.end.time);
  CHECK(run.fate.behaviour == behaviour);
  CHECK(Interval(least, greatest).contains(run.end.time));
}

TEST_CASE("the end time stops short of a rate that overflows, once the growth is plain") {
  const RunSummary run = run_of("x' = x*exp(x)/(1 + exp(x)); x = 0.01");
  CHECK(run.result.status == RunStatus::ok);
  CHECK(run.result.state[0] > 0.5);
}

TEST_CASE("the fate looks past the end time") {
  CHECK_THAT(report_of("x' = x*(1 - x); x = 1e-30; simulate to 5"), Contains("The run settles at x = 1 by about"));
  CHECK_THAT(report_of("x' = y; y' = -x; x = 1; simulate to 2"), Contains("Run on, it repeats with a period of 6.283"));
  CHECK_THAT(report_of("x' = x^2; x = 0.5; simulate to 1"), Contains("Run on, it blows up at about t = 2."));
  const RunSummary stopped = run_of("x' = k*y; y' = -k*x - (1 - k)*y; k = 1; x = 1; at 100: k = 0.5; simulate to 50");
  CHECK_THAT(stopped.period.value_or(0), WithinRel(full_turn, 1e-6));
  CHECK(stopped.fate.name() == "equilibrium");
}

TEST_CASE("a run ends at the listed equilibrium's own values, even where its stability is undecided") {
  const std::string model =
      "species Q; Q' = exp(-Q) - Q; X -0.15-> Y; 2X -0.96-> X; 2Y -0.11-> Y; X = 2.1; Y = 0.38; simulate to 10\n"
      "Z =(Z/(3.4 + Z)/(1 + Z/0.42))=> 0; Z =(0.4*Z/(0.2 + Z)/(1 + (X/1.1)^2))=> 0; 2Z -0.18-> Z\n"
      "X + Z =(1.5*X/(0.64 + X)*Z/(0.46 + Z))=> X";
  CHECK_THAT(report_of(model), Contains("Q = 0.5671, X = 0, Y = 0, Z = 0 by about"));
}

TEST_CASE("standing at an unstable equilibrium is not settling") {
  CHECK_THAT(report_of("x' = x - 1; x = 1"), Contains("nothing changes") && Contains("a small push can lead away"));
  CHECK(run_of("x' = x - 1; x = 1").fate.standing == Standing::proved);
  CHECK(run_of("x' = (x - 1)*(2 - x); x = 1 + 1e-7; simulate to 1").fate.state == std::vector{2.0});
  // It starts on an unstable cycle, with an equilibrium inside and a blow-up outside.
  CHECK_FALSE(run_of("x' = -y + x*(x^2 + y^2 - 1); y' = x + y*(x^2 + y^2 - 1); x = 1").fate.is_equilibrium());
  CHECK(run_of("x' = y; y' = 2*x; x = 1; y = -sqrt(2)").fate.name() == "unknown");
  CHECK(run_of("R -1-> 2R; 2R -0.1-> R; R + F -1-> 2F; F -1-> 0; R = 2").fate.is_unstable);
}

TEST_CASE("a rate that only rounds to zero gives no equilibrium") {
  // Each rate is positive everywhere.
  const std::string text = GENERATE("x' = 1 - tanh(x)", "x' = 1 - tanh(x); x = 30", "x' = 1 - 1/(1 + exp(-x))",
                                    "0 -1-> S; S =(1 - exp(-S))=> 0", "0 -1-> S; S =(S/(1 + S))=> P");
  CAPTURE(text);
  CHECK(run_of(text).fate.behaviour == Behaviour::undecided);
}

TEST_CASE("a flat root is still an equilibrium") {
  CHECK(run_of(GENERATE("x' = 1 - min(x, 1)", "x' = 1 - 3*x + 3*x^2 - x^3", "x' = 0.999 - tanh(x)"))
            .fate.is_equilibrium());
}

TEST_CASE("slow growth or decay under a forcing or events is no cycle") {
  // Each turn multiplies N by exp(r)/2 or exp(2π·r), or adds to x.
  const std::string text =
      GENERATE("N' = 0.6931*N; N = 1; every 1: N = N/2", "N' = 0.693*N; N = 1; every 1: N = N/2",
               "N' = 0.693147*N; N = 1; every 1: N = N/2; simulate to 20", "x' = 1; every 1: x = x - 0.99999",
               "N' = N*(sin(t) + 2e-5); N = 1", "N' = N*(sin(t) - 1e-7); N = 1", "x' = cos(t) + 1e-6");
  CAPTURE(text);
  const RunSummary run = run_of(text);
  CHECK_FALSE(run.period);
  CHECK(run.fate.name() == "unknown");
}

TEST_CASE("growth that each turn undoes exactly is a cycle") {
  CHECK_THAT(run_of("N' = log(2)*N; N = 1; every 1: N = N/2").period.value_or(0), WithinRel(1, 1e-6));
  CHECK_THAT(run_of("N' = N*sin(t); N = 1").period.value_or(0), WithinRel(full_turn, 1e-6));
}

TEST_CASE("a run that has stopped repeating has no period") {
  const std::string forced = "x' = -x + F*sin(t); F = 1; at 1e4: F = 0";
  CHECK_FALSE(run_of(forced).period);
  CHECK_FALSE(run_of("A -1-> 0; D = 1; every 1: A = A + D; at 20000: D = 0").period);
  CHECK_THAT(run_of(forced + "; simulate to 100").period.value_or(0), WithinRel(full_turn, 1e-6));
}

TEST_CASE("a standstill is no equilibrium while events keep moving a parameter") {
  // log(N/(1 − N)) is the integral of r, which turns negative at t = 201.
  CHECK(run_of("N' = r*N*(1 - N); r = 1; N = 0.5; every 1: r = r - 0.01").fate.name() == "unknown");
}

TEST_CASE("a drifting mean is not a growing swing") {
  CHECK(run_of("x' = cos(t) + 0.001").fate.behaviour != Behaviour::swings_grow);
  CHECK(run_of("x' = t*cos(t)").fate.behaviour == Behaviour::swings_grow);
}

TEST_CASE("a sink that goes on changing is named") {
  CHECK_THAT(report_of("E -1-> E + P; E = 2"), Contains("P keeps growing") && !Contains("nothing changes"));
  CHECK_THAT(report_of("0 -2-> A -1-> P"), Contains("settles at A = 2, while P keeps growing"));
  CHECK_THAT(report_of("2A -1-> 0; A -1-> A + P; A = 1"), Contains("while P keeps growing"));
  CHECK_THAT(report_of("A -1-> P; A = 1"), !Contains("keeps"));
}

TEST_CASE("a large model has not stopped changing while a slow process is under way") {
  std::string text = "X0 = 1; C -1e-8-> 0; C = 1; simulate to 500\n";
  for (int i = 0; i < 120; ++i) text += fmt::format("X{} -1-> X{}\n", i, i + 1);
  const Ready ready(text);
  const Study study = ready.study();
  REQUIRE_FALSE(study.steady_state().empty());
  CHECK(study.steady_state()[ready.index("C")] < 1e-4);
  CHECK(study.run.fate.standing == Standing::observed);
  CHECK_THAT(report_text(study, {{}, 300}), Contains("stops changing by") && Contains("observed, not proved"));
}

TEST_CASE("the report says when the solver gave up accuracy") {
  const Ready ready("X -1-> 0; X = 1; simulate to 1");
  Study study = ready.study();
  CHECK_THAT(report_text(study, {{}, 300}), !Contains("accuracy"));
  study.run.result.relaxed = {0.5, 1e-12};
  CHECK_THAT(report_text(study, {{}, 300}), Contains("accuracy at t = 0.5"));
  CHECK_THAT(report_json(study), Contains("1e-12"));
}

}  // namespace rxn::test
