#pragma once

#include "runtime/engine/core/prepared_model.hpp"
#include "runtime/numerics/scan/scan.hpp"

/// A scan's own options. All throw UsageError.
namespace rxn::engine {

/// Each argument is `name=from:to:count`, perhaps with `:log`.
std::vector<ScanAxis> read_axes(const PreparedModel& prepared, const std::vector<std::string>& arguments);
/// A list such as `max,period`. Gives the names of the results.
std::vector<std::string> read_measures(const std::string& list, const std::vector<std::string>& columns,
                                       ScanSettings& settings, const Wording& wording);

}  // namespace rxn::engine
