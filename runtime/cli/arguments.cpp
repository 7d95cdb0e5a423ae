#include "runtime/cli/arguments.hpp"

#include <fmt/format.h>

#include <random>

#include "lang/model/read.hpp"

namespace rxn::cli {

NamedRange read_named_range(const Loaded& loaded, const std::string& argument, std::string_view example) {
  const auto equals = argument.find('=');
  const Quantity& quantity = settable_quantity(loaded.model, argument.substr(0, equals), argument);
  const std::string help = fmt::format("write {}={}", quantity.name(), example);
  if (equals == std::string::npos) {
    if (!quantity.range)
      throw UsageError(fmt::format("'{}' has no range", quantity.name()),
                       help + ", or give it one in the model with 'in [a, b]'");
    return {quantity.symbol,
            {loaded.values.at_start(quantity.range->least), loaded.values.at_start(quantity.range->greatest)},
            {}};
  }
  const std::vector<std::string> parts = split_list(argument.substr(equals + 1), ':');
  if (parts.size() < 2) throw UsageError(fmt::format("'{}' is not a range", argument), help);
  const auto end = [&](const std::string& text) {
    return loaded.values.at_start(read_argument(loaded.model, text, argument));
  };
  const Interval range{end(parts[0]), end(parts[1])};
  if (!(range.width() > 0) || !std::isfinite(range.width())) {
    throw UsageError(
        fmt::format("the range in '{}' is {}", argument, range.width() < 0 ? "reversed" : "empty or has no end"),
        "put the smaller number first; " + help);
  }
  if (quantity.is_amount && range.low < 0)
    throw UsageError(fmt::format("'{}' is an amount, so its range cannot be negative", quantity.name()));
  return {quantity.symbol, range, {parts.begin() + 2, parts.end()}};
}

std::uint64_t announced_seed(const Options& options) {
  if (options.seed) return *options.seed;
  const std::uint64_t seed = std::random_device()();
  show_note(fmt::format("--seed {} repeats this run", seed));
  return seed;
}

std::vector<std::size_t> named_axes(const Model& model, const std::string& list) {
  std::vector<std::size_t> axes;
  for (const std::string& name : list.empty() ? std::vector<std::string>() : split_list(list)) {
    const Expr symbol = read_argument(model, name, "--axes");
    if (!symbol.is(Role::species)) throw UsageError(fmt::format("--axes: '{}' is not a species", name));
    axes.push_back(symbol.index());
  }
  if (axes.size() > 2 || (axes.size() == 2 && axes[0] == axes[1]))
    throw UsageError("--axes needs one species, or two different ones", "write --axes R,F");
  return axes;
}

}  // namespace rxn::cli
