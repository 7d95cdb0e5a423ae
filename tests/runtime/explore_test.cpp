#include <fmt/format.h>

#include <numbers>

#include "runtime/bifurcation/bifurcation.hpp"
#include "runtime/explore/lane_solver.hpp"
#include "runtime/explore/scan.hpp"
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

std::string special_points(const std::string& text, Interval range) {
  const Ready ready(text + "; p = 1");
  std::vector<std::string> found;
  for (const SpecialPoint& point : find_bifurcations(ready.model, ready.values, ready.expr("p"), range, {}).points) {
    found.push_back(
        fmt::format("{}{} {:.6f}", std::array{"", "super ", "sub "}[static_cast<std::size_t>(point.criticality)],
                    std::array{"fold", "hopf", "branch"}[static_cast<std::size_t>(point.kind)], point.value + 1e-9));
  }
  return fmt::format("{}", fmt::join(found, ", "));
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
  const std::vector<Interval> parameters(ready->values.parameters.begin(), ready->values.parameters.end());
  const LaneSolver solver(ready->kernel, LaneSolver::Method::runge_kutta, boundary_behaviour(ready->model, parameters),
                          {20});
  std::set<std::vector<double>> results;
  for (const lanes::Execute machine : lanes::available_machines()) {
    Job job{ready->values.parameters, ready->values.start};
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

TEST_CASE("special points are found and told apart") {
  const auto [text, least, greatest, expected] = GENERATE(table<std::string, double, double, std::string>(
      {{"x' = p - x^2", -1, 1, "fold 0.000000"},
       {"x' = p*x - x^2", -1, 1, "branch 0.000000"},
       {"x' = p*x - x^3", -1, 2, "branch 0.000000"},
       {"x' = (x - p)*(x + p - 1)", 0, 2, "branch 0.500000"},
       {"x' = p*x + x^3 - x^5", -1, 1, "fold -0.250000, fold -0.250000, branch 0.000000"},
       {"x' = 1e-6 - (x - 3)^2 - (p - 5)^2", 0, 10, "fold 4.999000, fold 5.001000"},
       {"x' = p*exp(x) - x", 0.01, 1, "fold 0.367879"},
       {"x' = p*x - y - x*(x^2 + y^2); y' = x + p*y - y*(x^2 + y^2)", -1, 1, "super hopf 0.000000"},
       {"x' = p*x - y + x*(x^2 + y^2); y' = x + p*y + y*(x^2 + y^2)", -1, 1, "sub hopf 0.000000"},
       {"x' = p*x - y; y' = x + p*y", -1, 1, "hopf 0.000000"},
       {"S + I -1-> 2I; I -2-> S; S = p - I; I = 0.01", 1, 5, "branch 2.000000"},
       {"R -p-> 2R; F + R -1-> 2F; F -1-> 0", 0, 3, ""},
       {"0 =(p/(1 + v^2))=> u; 0 =(p/(1 + u^2))=> v; u -1-> 0; v -1-> 0", 0, 10, "branch 2.000000"},
       {"x' = 1 - p*x", -1, 1, ""},
       {"x' = y; y' = x + p*y", -1, 1, ""}}));
  CAPTURE(text);
  CHECK(special_points(text, {least, greatest}) == expected);
}

TEST_CASE("a branch that meets zero at the end of the range is one branch") {
  const Ready ready("0 =(p/(1 + X))=> X; X -1-> 0; p = 1");
  const Bifurcation diagram = find_bifurcations(ready.model, ready.values, ready.expr("p"), {0, 10}, {});
  REQUIRE(diagram.branches.size() == 1);
  CHECK(diagram.branches[0].front().value == 0);
  CHECK(diagram.branches[0].back().value == 10);
}

TEST_CASE("the stable cycle of the Hopf normal form has radius √p") {
  const Ready ready("x' = p*x - y - x*(x^2 + y^2); y' = x + p*y - y*(x^2 + y^2); p = 1");
  const Bifurcation diagram = find_bifurcations(ready.model, ready.values, ready.expr("p"), {-1, 1}, {});
  REQUIRE(diagram.cycles.size() == 1);
  CHECK(diagram.cycles[0].size() > 25);
  for (const Cycle& cycle : diagram.cycles[0])
    CHECK_THAT(cycle.ranges[0].high, WithinAbs(std::sqrt(std::abs(cycle.value)), 5e-3));
}

}  // namespace rxn::test
