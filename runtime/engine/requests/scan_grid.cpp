#include "runtime/engine/requests/scan_grid.hpp"

#include <fmt/format.h>
#include <cmath>

#include "runtime/engine/core/option_list.hpp"
#include "runtime/engine/requests/arguments.hpp"

namespace rxn::engine {
namespace {

/// `a=[1,2,5]`, as a bare comma could be a decimal one.
ScanAxis read_list(const PreparedModel& prepared, const std::string& argument, std::size_t opening) {
  const Quantity& quantity = settable_quantity(prepared.model(), argument.substr(0, opening), argument);
  const std::size_t first = opening + 2;
  std::vector<double> values;
  for (const std::string& text : split_list(argument.substr(first, argument.size() - first - 1))) {
    const double value =
        values.emplace_back(prepared.values().at_start(prepared.read_expression(text, quantity.name())));
    if (!std::isfinite(value)) throw UsageError(fmt::format("'{}' is no finite value for '{}'", text, quantity.name()));
    if (quantity.is_amount && value < 0)
      throw UsageError(fmt::format("'{}' is an amount, so it cannot be negative", quantity.name()));
  }
  return {quantity.symbol, std::ranges::min(values), std::ranges::max(values), values.size(), false, values};
}

ScanAxis read_axis(const PreparedModel& prepared, const std::string& argument) {
  if (const std::size_t opening = argument.find("=["); opening != std::string::npos && argument.ends_with(']'))
    return read_list(prepared, argument, opening);
  auto [symbol, range, rest] = read_named_range(prepared, argument, "1:10:100");
  const bool is_logarithmic = std::erase(rest, "log") > 0;
  constexpr std::size_t usual_count = 51;
  const std::size_t count = rest.empty() ? usual_count : count_in(rest[0]);
  if (count < 2 || rest.size() > 1)
    throw UsageError(fmt::format("'{}' needs a whole number of values, at least 2", argument),
                     "write from:to:count, and :log after it for equal ratios; or list the values, as in [1,2,5]");
  if (is_logarithmic && range.low <= 0)
    throw UsageError(fmt::format("the logarithmic range in '{}' must be positive", argument));
  return {symbol, range.low, range.high, count, is_logarithmic};
}

}  // namespace

std::vector<ScanAxis> read_axes(const PreparedModel& prepared, const std::vector<std::string>& arguments) {
  if (arguments.empty()) throw UsageError("scan needs a grid", "add, say, a=1:10:100 for 100 values of a from 1 to 10");
  std::vector<ScanAxis> axes;
  double points = 1;
  for (const std::string& argument : arguments) {
    ScanAxis axis = read_axis(prepared, argument);
    if (std::ranges::count(axes, axis.symbol, &ScanAxis::symbol) > 0)
      throw UsageError(fmt::format("'{}' is scanned twice", axis.symbol.name()));
    if ((points *= static_cast<double>(axis.count)) > most_grid_points)
      throw InputError(fmt::format("the grid has more than the limit of {:.0f} points", most_grid_points));
    axes.push_back(std::move(axis));
  }
  return axes;
}

std::vector<std::string> read_measures(const std::string& list, const std::vector<std::string>& columns,
                                       ScanSettings& settings, const Wording& wording) {
  const std::vector<std::string> known{"final", "min", "max", "mean", "period"};
  std::vector<std::string> names;
  settings.measures.clear();
  for (const std::string& word : split_list(list)) {
    const std::size_t index = chosen_among(known, word, wording.option("measure"));
    settings.measures_period = settings.measures_period || word == "period";
    if (word == "period") continue;
    settings.measures.push_back(static_cast<Measure>(index));
    for (const std::string& column : columns) names.push_back(index == 0 ? column : fmt::format("{}-{}", column, word));
  }
  if (settings.measures_period) names.emplace_back("period");
  return names;
}

}  // namespace rxn::engine
