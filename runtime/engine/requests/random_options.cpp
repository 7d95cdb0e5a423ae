#include "runtime/engine/requests/random_options.hpp"

#include <fmt/format.h>
#include <random>

#include "runtime/numerics/stochastic/limits.hpp"

namespace rxn::engine {

void RandomOptions::declare(OptionList& options, std::string help_for_runs) {
  // A double holds every whole number up to this.
  constexpr double largest_seed = 9e15;
  options.flag("stochastic", "Treat the reactions as exact random events", stochastic);
  options.whole_number("seed", "Makes random runs repeatable; without it, the one that was used is printed", 0,
                       largest_seed, [this](std::uint64_t n) { seed = n; });
  options.whole_number("runs", std::move(help_for_runs), 1, most_runs, [this](std::uint64_t n) { runs = n; });
  options.number("system_size", "The individuals in one unit of amount, for a model that does not count them", 1e-15,
                 1e30, [this](double x) { system_size = x; });
}

void RandomOptions::check(const Wording& wording) const {
  if (stochastic || (!seed && !runs && !system_size)) return;
  throw UsageError(Diagnostic{{},
                              fmt::format("{}, {} and {} are for random runs", wording.option("seed"),
                                          wording.option("runs"), wording.option("system_size"))}
                       .with_advice({"add {}", {Control::option("stochastic")}}));
}

std::uint64_t RandomOptions::announced_seed(Client& client) const {
  if (seed) return *seed;
  const std::uint64_t fresh = std::random_device()();
  client.note(client.wording().option("seed", std::to_string(fresh)) + " repeats this run");
  return fresh;
}

}  // namespace rxn::engine
