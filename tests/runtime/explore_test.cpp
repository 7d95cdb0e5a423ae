#include <fmt/format.h>

#include <numbers>

#include "runtime/numerics/scan/lane_solver.hpp"
#include "runtime/numerics/scan/scan.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

namespace {

std::vector<double> scanned(const Ready& ready, ScanSettings settings) {
  for (const Quantity& species : ready.model.species) settings.columns.push_back(species.symbol);
  std::vector<double> table;
  scan(ready.kernel, ready.values, settings, [&](const std::vector<double>& rows) {
    return [&table, rows] { table.insert(table.end(), rows.begin(), rows.end()); };
  });
  return table;
}

void check_lanes_against_plain(const Ready& ready, ScanSettings settings) {
  const std::vector<double> fast = scanned(ready, settings);
  settings.uses_lanes = false;
  const std::vector<double> plain = scanned(ready, settings);
  REQUIRE(fast.size() == plain.size());
  for (std::size_t i = 0; i < fast.size(); ++i)
    CHECK((std::isnan(plain[i]) ? std::isnan(fast[i]) : fast[i] == Approx(plain[i]).epsilon(1e-6).margin(1e-30)));
}

}  // namespace

TEST_CASE("scans in lanes agree with the ordinary solver on random models, stiff or not") {
  const unsigned seed = GENERATE(range(0U, 8U));
  std::mt19937 random(seed);
  const Ready ready(joined(random_network(random, 4, 6, seed % 2 == 0)) +
                    "X0 <-fast- -fast-> X1; X2 =(X2*exp(-X3/20)/(1 + sqrt(X1)))=> Z; fast = 1");
  check_lanes_against_plain(ready,
                            {.axes = {{ready.expr("fast"), 1, 1e7, 7, true}, {ready.expr("X1"), 0, 5, 5}}, .run = {3}});
}

TEST_CASE("a failing lane is marked, and loses no other") {
  const Ready ready("x' = a*x^2; x = 1; a = 1");
  const ScanSettings settings{.axes = {{ready.expr("a"), -1.05, 2.95, 41}}, .run = {1}};
  check_lanes_against_plain(ready, settings);
  const std::vector<double> table = scanned(ready, settings);
  for (std::size_t row = 0; row < 41; ++row) {
    const double a = table[3 * row];
    CHECK(table[3 * row + 2] == static_cast<double>(a < 1 ? RunStatus::ok : RunStatus::blow_up));
    if (a < 1) CHECK_THAT(table[3 * row + 1], WithinRel(1 / (1 - a), 1e-8));
  }
}

TEST_CASE("a blow-up at the very end of a scan's run is marked") {
  // x = 1/(1 − a·t)
  const Ready ready("x' = a*x^2; x = 1; a = 1");
  const std::vector<double> table = scanned(ready, {.axes = {{ready.expr("a"), 0.5, 1, 2}}, .run = {1}});
  CHECK_THAT(table[1], WithinRel(2, 1e-8));
  CHECK(table[5] == static_cast<double>(RunStatus::blow_up));
}

TEST_CASE("a lane fails where a run does, and makes no mass") {
  // Each has run out, or met its pole, by the end if a > 1.
  const std::string text =
      GENERATE("X =(a)=> Y; X = 1", "X =(a*(1 + Y)/(1 + 2*Y))=> Y; X = 0.8", "x' = -a/(2*x); x = 1");
  const std::string stiff = GENERATE("", "; z' = -1e8*(z - 1)");
  const Tolerances tolerances = GENERATE(Tolerances{}, Tolerances{.absolute = 1e-3}, Tolerances{1e-2, 1e-2});
  CAPTURE(text, stiff);
  const Ready ready(text + stiff + "; a = 1");
  const std::vector<double> table = scanned(ready, {.axes = {{ready.expr("a"), 0.5, 2, 2}}, .run = {1, tolerances}});
  CHECK(table[table.size() / 2 - 1] == static_cast<double>(RunStatus::ok));
  CHECK(table.back() == static_cast<double>(RunStatus::failed));
}

TEST_CASE("a scan takes limits, empties tanks and follows what grows back") {
  const auto [text, first, second] = GENERATE(table<std::string, double, double>(
      {{"x' = a/(1 - exp(-a))", 24, 24 / (1 - std::exp(-1))},
       {"x' = (1 - exp(-1e-20*a*c))/(1e-20*a); c' = 1", 288, 288},
       {"x' = (exp(c) - 1)/c; c' = 0; c = 1e-15*a", 24, 24},
       {"x' = -a*sqrt(x); x = 1", 1, 0},
       {"x' = m*x - a*y; y' = a*x + m*y; m' = 1; m = -12; x = 1", 1, std::cos(24)}}));
  CAPTURE(text);
  const Ready ready(text + "; a = 1");
  const std::vector<double> table = scanned(ready, {.axes = {{ready.expr("a"), 0, 1, 2}}, .run = {24}});
  CHECK_THAT(table[1], WithinRel(first, 1e-7));
  CHECK_THAT(table[table.size() / 2 + 1], WithinRel(second, 1e-7));
}

TEST_CASE("a scan's end time follows its values, and a value that is not allowed fails its row") {
  const Ready ready("x' = -k*x; x = 1; k = 1/j; j = 1");
  const std::vector<double> table =
      scanned(ready, {.axes = {{ready.expr("j"), 0, 2, 3}}, .run = {1}, .end = ready.expr("1 + j")});
  CHECK(table[2] == static_cast<double>(RunStatus::failed));
  CHECK_THAT(table[4], WithinRel(std::exp(-2), 1e-8));
  CHECK_THAT(table[7], WithinRel(std::exp(-1.5), 1e-8));
}

TEST_CASE("a scan keeps events, and values that follow from the scanned one") {
  const Ready ready("X -k-> 0; k = 2*j; j = 1; X = k; at 1: X = X + 1");
  const std::vector<double> table = scanned(ready, {.axes = {{ready.expr("j"), 1, 2, 2}}, .run = {2}});
  CHECK_THAT(table[4], WithinRel(4 * std::exp(-8) + std::exp(-4), 1e-8));
}

TEST_CASE("a scan steps over no pulse, in lanes or not") {
  const auto [rate, total, has_lanes] = GENERATE(
      table<std::string, double, bool>({{"exp(-((x - a)/0.001)^2)", 0.001 * std::sqrt(std::numbers::pi), false},
                                        {"tanh(1000*(x - a)) - tanh(1000*(x - a - 0.01))", 0.02, true},
                                        {"x*exp(-1e6*x/a)*(1e6/a)^2", 1, true}}));
  CAPTURE(rate);
  const Ready ready("x' = 1; y' = " + rate + "; a = 1; y = 1");
  CHECK(LaneSolver::suits(ready.kernel) == has_lanes);
  const std::vector<double> table = scanned(ready, {.axes = {{ready.expr("a"), 30, 70, 3}}, .run = {100}});
  for (std::size_t row = 0; row < 3; ++row) CHECK_THAT(table[4 * row + 2] - 1, WithinRel(total, 1e-5));
}

TEST_CASE("Taylor series in lanes meet closed forms, also where the series has gaps") {
  const auto [text, expected] =
      GENERATE(table<std::string, double>({{"x' = a*x*(1 - x); x = 0.01", 1 / (1 + 99 * std::exp(-3))},
                                           {"x' = a*y; y' = -x; y = 1", std::sin(3)},
                                           {"x' = a/(1 + x)", std::sqrt(7) - 1},
                                           {"x' = a*y^20; y' = 1", std::pow(3, 21) / 21},
                                           {"x' = -a*x^3; x = 1", 1 / std::sqrt(7)},
                                           {"x' = -1e7*(x - y); y' = -a*y; y = 1", std::exp(-3) / (1 - 1e-7)}}));
  CAPTURE(text);
  const Ready ready(text + "; a = 1");
  REQUIRE(TaylorSeries::of(ready.kernel.source().system().rates));
  const std::vector<double> table = scanned(ready, {.axes = {{ready.expr("a"), 1, 2, 2}}, .run = {3}});
  CHECK_THAT(table[1], WithinRel(expected, 1e-8));
}

TEST_CASE("lanes pass switches by themselves, and leave a run that slides to the scalar solver") {
  const auto [text, expected, is_passed] = GENERATE(table<std::string, double, bool>(
      {{"x' = if(t > 2, a, 0)", 8, true},
       {"x' = if(t > 0, a, -5)", 10, true},
       {"x' = if(t > 3 and t < 3 + 1e-4, 1e4*a, 0)", 1, true},
       {"x' = if(t - 1.5*floor(t/1.5) < 0.25, a, 0)", 1.75, true},
       {"x' = if(x < 2, a*x, 1); x = 1", 12 - std::numbers::ln2, true},
       {"x' = min(a*x, 4); x = 1", 4 + 4 * (10 - std::log(4)), true},
       // Twice, y = sin(t) is above the threshold for only a moment.
       {"x' = if(y > 0.9999, a, 0); y' = z; z' = -y; z = 1", 4 * std::acos(0.9999), true},
       {"x' = if(t > 2, a, 0) + 0*y; y' = -1e8*(y - x)", 8, true},
       {"x' = if(x < 1, a, -a)", 1, false}}));
  CAPTURE(text);
  const Ready ready(text + "; a = 1");
  REQUIRE(LaneSolver::suits(ready.kernel));
  Job job{ready.values.parameters, ready.values.start, 10};
  for (const auto method : {LaneSolver::Method::explicit_steps, LaneSolver::Method::rosenbrock})
    LaneSolver(ready.kernel, method, {}, {1e-11, 1e-13}).solve({&job, 1}, lanes::available_machines().back());
  CHECK((job.outcome == Job::Outcome::done) == is_passed);
  if (is_passed) CHECK_THAT(job.state[0], WithinRel(expected, 1e-6));
}

TEST_CASE("scans with switches agree in lanes and out of them") {
  const std::string flux = GENERATE("a*min(X0, 1)", "if(X1 > X2, a, 0.1)*X0", "if(t - 0.7*floor(t/0.7) < 0.2, a, 0)*X0",
                                    "abs(X1 - a)*X0", "floor(3*X1)*a*X0");
  const unsigned seed = GENERATE(range(0U, 3U));
  CAPTURE(flux, seed);
  std::mt19937 random(seed);
  const Ready ready(joined(random_network(random, 4, 6, seed % 2 == 0)) + "X0 =(" + flux + ")=> X3; a = 1");
  CHECK(LaneSolver::suits(ready.kernel));
  check_lanes_against_plain(ready, {.axes = {{ready.expr("a"), 0.3, 3, 4}}, .run = {3}});
}

TEST_CASE("threads and shards change no byte of a scan") {
  const auto ready = Ready::example("lotka_plain");
  ScanSettings settings{
      .axes = {{ready->expr("a"), 0.5, 2, 37}, {ready->expr("d"), 1, 2, 29}}, .run = {5}, .threads = 1};
  const std::vector<double> whole = scanned(*ready, settings);
  settings.threads = 3;
  CHECK(scanned(*ready, settings) == whole);
  std::vector<double> pieces;
  for (settings.shards = 7; settings.shard < settings.shards; ++settings.shard)
    std::ranges::copy(scanned(*ready, settings), std::back_inserter(pieces));
  CHECK(pieces == whole);
}

TEST_CASE("every instruction set gives the same bytes") {
  const auto ready = Ready::example("brusselator");
  const LaneSolver solver(ready->kernel, LaneSolver::Method::explicit_steps, {}, {.absolute = 1e-12});
  std::set<std::vector<double>> results;
  for (const lanes::Execute machine : lanes::available_machines()) {
    Job job{ready->values.parameters, ready->values.start, 20};
    solver.solve({&job, 1}, machine);
    CHECK(job.outcome == Job::Outcome::done);
    results.insert(job.state);
  }
  CHECK(results.size() == 1);
}

TEST_CASE("a scan measures the extremes, the mean and the period") {
  const Ready ready("x' = w*y; y' = -w*(x - 3); x = 5; w = 1");
  const std::vector<double> row = scanned(ready, {.axes = {{ready.expr("w"), 2, 3, 2}},
                                                  .measures = {Measure::least, Measure::greatest, Measure::mean},
                                                  .measures_period = true,
                                                  .after = std::numbers::pi,
                                                  .run = {4 * std::numbers::pi}});
  const std::array<double, 9> expected{2, 1, -2, 5, 2, 3, 0, std::numbers::pi, 0};
  for (std::size_t i = 0; i < expected.size(); ++i) CHECK_THAT(row[i], WithinAbs(expected[i], 1e-7));
}

TEST_CASE("a lopsided peak is measured to the run's accuracy") {
  // The first integral of Lotka's model is symmetric in x and y, so y rises to x's greatest value.
  const Ready ready("x' = a*x - x*y; y' = x*y - y; x = 2; y = 1; a = 1");
  const std::vector<double> row =
      scanned(ready, {.axes = {{ready.expr("a"), 1, 2, 2}}, .measures = {Measure::greatest}, .run = {2}});
  CHECK_THAT(row[2], WithinAbs(2, 2e-9));
}

}  // namespace rxn::test
