#pragma once

#include "runtime/cli/loading.hpp"

namespace rxn::cli {

/// `a=1:10:100:log`, or just `a`.
struct NamedRange {
  Expr symbol;
  /// From the argument, or else from the quantity's `in [a, b]`.
  Interval range;
  /// What follows the two ends.
  std::vector<std::string> rest;
};

/// Throws UsageError, with `example` as the form to follow.
NamedRange read_named_range(const Loaded& loaded, const std::string& argument, std::string_view example);

/// The seed that was given, or else a new one, which is then shown.
std::uint64_t announced_seed(const Options& options);

/// The species that --axes names.
std::vector<std::size_t> named_axes(const Model& model, const std::string& list);

}  // namespace rxn::cli
