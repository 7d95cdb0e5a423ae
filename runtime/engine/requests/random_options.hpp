#pragma once

#include "runtime/engine/core/request.hpp"

namespace rxn::engine {

struct RandomOptions {
  void declare(OptionList& options, std::string help_for_runs);
  /// Throws UsageError for an option that nothing would use.
  void check(const Wording& wording) const;
  /// The seed that was given, or else a new one, which the client is told.
  [[nodiscard]] std::uint64_t announced_seed(Client& client) const;

  bool stochastic = false;
  std::optional<std::uint64_t> seed;
  std::optional<std::size_t> runs;
  std::optional<double> system_size;
};

}  // namespace rxn::engine
