#include "runtime/numerics/lanes/program.hpp"
#include "runtime/numerics/stochastic/ensemble.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

namespace {

constexpr std::size_t ensemble_runs = 4001;

std::vector<Moments> last_row(const Ready& ready, const RandomMethod& method, double end, unsigned threads = 1) {
  EnsembleSettings settings{7, ensemble_runs, {end, 3}, {}, threads};
  for (const Quantity& species : ready.model.species) settings.columns.push_back(species.symbol);
  const Ensemble ensemble = run_ensemble(method, settings);
  if (!ensemble.problem.empty()) throw std::runtime_error(ensemble.problem);
  return ensemble.rows.back();
}

std::vector<std::unique_ptr<RandomMethod>> suitable_methods(const JumpProcess& process) {
  std::vector<std::unique_ptr<RandomMethod>> methods;
  methods.push_back(direct_method(process));
  if (!process.is_plain) return methods;
  if (suits_lanes(process)) methods.push_back(lane_method(process, lanes::available_machines().back()));
  if (std::ranges::all_of(process.channels, [](const Channel& channel) { return channel.simple.has_value(); }))
    methods.push_back(rejection_method(process));
  return methods;
}

}  // namespace

TEST_CASE("every method gives the known mean and variance") {
  const double p = std::exp(-1);
  const auto [text, mean, variance] = GENERATE_COPY(
      table<std::string, double, double>({{"0 -30-> X -1-> 0", 30 * (1 - p), 30 * (1 - p)},
                                          {"X -1-> 0; X = 50", 50 * p, 50 * p * (1 - p)},
                                          {"X -1-> 2X; X = 3", 3 / p, 3 / p * (1 / p - 1)},
                                          {"2X -0.5-> 0; X = 2", 2 * p, 4 * p * (1 - p)},
                                          {"2X -9-> 0; X = 1", 1, 0},
                                          {"X =(1)=> 0; X = 1", p, p * (1 - p)},
                                          {"X -1/X-> 0; X = 1", p, p * (1 - p)},
                                          {"2X -1/X-> 0; X = 2", 2 * p, 4 * p * (1 - p)},
                                          {"X -2*t/X-> 0; X = 1", p, p * (1 - p)},
                                          {"X =(X/(X + Y))=> 0; Y -1-> 0; X = 1", p, p * (1 - p)},
                                          {"0 -1-> (c) X; c = -1; X = 1", p, p * (1 - p)},
                                          {"0 -10*V/(1 - exp(-V))-> X; V = 0", 10, 10},
                                          {"0 =(10*Y/(1 - exp(-Y)))=> X; Y -1-> 0", 10, 10},
                                          {"0 -10*sin(t)/t-> X", 9.4608307, 9.4608307},
                                          {"0 -20-> 1.15 X", 23, 20 * 1.45},
                                          {"0 -30*t^2-> X", 10, 10},
                                          {"0 -if(t > 0.5 and t < 0.5001, 1e5, 0)-> X", 10, 10},
                                          {"0 -k-> X; k = 0; at 0.5: k = 20", 10, 10},
                                          {"0 -k-> X; k = 1000; when X >= 7: k = 0", 7, 0},
                                          {"0 -10-> X; when t > 0.75: X = 0", 2.5, 2.5},
                                          {"compartment V = 2: X; 2X -1-> 0; X = 2", 2 * p, 4 * p * (1 - p)}}));
  CAPTURE(text);
  const Ready ready(text);
  const JumpProcess process(ready.kernel, ready.values);
  for (const auto& method : suitable_methods(process)) {
    const Moments found = last_row(ready, *method, 1)[0];
    CHECK(found.count == ensemble_runs);
    CHECK_THAT(found.mean, WithinAbs(mean, 4.5 * std::sqrt(variance / ensemble_runs) + 1e-12));
    CHECK_THAT(found.deviation(), WithinAbs(std::sqrt(variance), 0.07 * std::sqrt(variance) + 1e-12));
  }
}

TEST_CASE("the fast methods agree with the direct one on random networks") {
  const unsigned seed = GENERATE(range(0U, 4U));
  std::mt19937 random(seed);
  const Ready ready(joined(random_network(random, 4, 7, seed % 2 == 0)));
  const JumpProcess process(ready.kernel, ready.values);
  const auto methods = suitable_methods(process);
  REQUIRE(methods.size() == 3);
  const std::vector<Moments> plain = last_row(ready, *methods[0], 0.1);
  for (const auto& method : std::span(methods).subspan(1)) {
    const std::vector<Moments> fast = last_row(ready, *method, 0.1);
    for (std::size_t i = 0; i < plain.size(); ++i)
      CHECK_THAT(fast[i].mean,
                 WithinAbs(plain[i].mean, 4.5 * plain[i].deviation() * std::sqrt(2.0 / ensemble_runs) + 1e-12));
  }
}

TEST_CASE("a seed gives the same bytes on any threads and any instruction set") {
  const Ready ready("S + I -0.01-> 2I; I -1-> 0; S = 200; I = 2");
  const JumpProcess process(ready.kernel, ready.values);
  for (const auto& method : suitable_methods(process))
    CHECK(last_row(ready, *method, 2, 1)[0].squares == last_row(ready, *method, 2, 3)[0].squares);
  std::set<double> results;
  for (const lanes::Execute machine : lanes::available_machines())
    results.insert(last_row(ready, *lane_method(process, machine), 2)[0].squares);
  CHECK(results.size() == 1);
}

TEST_CASE("the share of runs that die out is that of the branching process") {
  // With equal rates of birth and death, one individual's line is gone by t with the chance t/(1 + t).
  const Ready ready("X -1-> 2X; X -1-> 0; X = 1");
  const JumpProcess process(ready.kernel, ready.values);
  CHECK_THAT(last_row(ready, *choose_method(process, ensemble_runs), 3)[0].zeros / ensemble_runs,
             WithinAbs(0.75, 0.03));
}

TEST_CASE("what cannot be run at random says why") {
  const auto [text, said] = GENERATE(table<std::string, std::string>({{"X -1-> 0; X = 1.5", "starts at 1.5"},
                                                                      {"x' = -x", "only an equation"},
                                                                      {"0.5 X -1-> 0; X = 1", "whole number of 'X'"},
                                                                      {"0 =(-1)=> X", "cannot be a chance"},
                                                                      {"X -1-> 0; X = 3; at 0: X = X/2", "floor()"},
                                                                      {"2X -1-> 1000 X; X = 5", "explodes"}}));
  const Ready ready(text);
  const auto attempt = [&](std::size_t runs) {
    const JumpProcess process(ready.kernel, ready.values);
    last_row(ready, *choose_method(process, runs), 100);
  };
  CHECK_THROWS_WITH(attempt(1), Contains(said));
  CHECK_THROWS_WITH(attempt(100), Contains(said));
}

}  // namespace rxn::test
