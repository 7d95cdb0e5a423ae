#include "runtime/engine/requests/arguments.hpp"

#include <fmt/format.h>
#include <charconv>
#include <set>

#include "lang/support/unicode.hpp"

namespace rxn::engine {

std::vector<std::string> split_list(std::string_view list, char separator) {
  std::vector<std::string> items{""};
  int depth = 0;
  for (const char byte : list) {
    depth += static_cast<int>(byte == '(') - static_cast<int>(byte == ')');
    if (byte == separator && depth == 0) {
      items.emplace_back();
    } else {
      items.back() += byte;
    }
  }
  for (std::string& item : items) item = std::string(trim(item));
  return items;
}

std::size_t count_in(std::string_view text) {
  std::size_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  return error == std::errc() && end == text.data() + text.size() ? count : 0;
}

std::pair<std::size_t, std::size_t> read_shard(const std::string& text, const Wording& wording) {
  const std::vector<std::string> parts = split_list(text, '/');
  const std::size_t shards = parts.size() == 2 ? count_in(parts[1]) : 0;
  const std::size_t shard = count_in(parts[0]) - 1;
  constexpr std::size_t most_shards = 1'000'000;
  if (shard >= shards || shards > most_shards) {
    throw UsageError(fmt::format("{} needs K/N with K from 1 to N, and N up to {}, not '{}'", wording.option("shard"),
                                 most_shards, text),
                     "write " + wording.option("shard", "3/8"));
  }
  return {shard, shards};
}

NamedRange read_named_range(const PreparedModel& prepared, const std::string& argument, std::string_view example) {
  const auto equals = argument.find('=');
  const Quantity& quantity = settable_quantity(prepared.model(), argument.substr(0, equals), argument);
  const std::string help = fmt::format("write {}={}", quantity.name(), example);
  if (equals == std::string::npos) {
    if (!quantity.range)
      throw UsageError(fmt::format("'{}' has no range", quantity.name()),
                       help + ", or give it one in the model with 'in [a, b]'");
    return {quantity.symbol,
            {prepared.values().at_start(quantity.range->least), prepared.values().at_start(quantity.range->greatest)},
            {}};
  }
  const std::vector<std::string> parts = split_list(argument.substr(equals + 1), ':');
  if (parts.size() < 2) throw UsageError(fmt::format("'{}' is not a range", argument), help);
  const auto end = [&](const std::string& text) {
    return prepared.values().at_start(prepared.read_expression(text, argument));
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

namespace {

std::size_t species_called(const Model& model, const std::string& name, const std::string& option) {
  const Expr symbol = read_argument(model, name, option);
  if (!symbol.is(Role::species)) throw UsageError(fmt::format("{}: '{}' is not a species", option, name));
  return symbol.index();
}

}  // namespace

std::vector<std::size_t> named_species(const Model& model, const std::vector<std::string>& lists,
                                       const std::string& option) {
  std::set<std::size_t> species;
  for (const std::string& list : lists) {
    for (const std::string& name : split_list(list)) species.insert(species_called(model, name, option));
  }
  return {species.begin(), species.end()};
}

std::vector<Expr> named_inputs(const Model& model, const std::vector<std::string>& lists, const std::string& option) {
  std::vector<Expr> inputs;
  for (const std::string& list : lists) {
    for (const std::string& name : split_list(list)) {
      const Expr& symbol = settable_quantity(model, name, option).symbol;
      if (std::ranges::count(inputs, symbol) == 0) inputs.push_back(symbol);
    }
  }
  return inputs;
}

std::vector<std::size_t> named_axes(const Model& model, const std::string& list, const Wording& wording,
                                    bool takes_three) {
  const std::string option = wording.option("axes");
  std::vector<std::size_t> axes;
  for (const std::string& name : list.empty() ? std::vector<std::string>() : split_list(list))
    axes.push_back(species_called(model, name, option));
  if (axes.size() > (takes_three ? 3 : 2) || std::set(axes.begin(), axes.end()).size() < axes.size()) {
    throw UsageError(
        option + (takes_three ? " needs up to three different species" : " needs one species, or two different ones"),
        "write " + wording.option("axes", takes_three ? "X,Y,Z" : "R,F"));
  }
  return axes;
}

Columns selected_columns(const PreparedModel& prepared, const std::vector<std::string>& lists, const Wording& wording) {
  const Model& model = prepared.model();
  Columns columns;
  for (const std::string& list : lists) {
    for (std::string& name : split_list(list)) {
      if (name == "time" && model.find(name) == nullptr) continue;
      const bool is_concentration = name.starts_with('[') && name.ends_with(']');
      const Quantity* quantity =
          model.find(quoted_if_reserved(is_concentration ? name.substr(1, name.size() - 2) : name));
      const std::string text =
          quantity == nullptr ? name : fmt::format(fmt::runtime(is_concentration ? "[{}]" : "{}"), quantity->name());
      columns.values.push_back(prepared.read_expression(text, wording.option("select")));
      columns.names.push_back(std::move(name));
    }
  }
  return lists.empty() ? usual_columns(model) : columns;
}

}  // namespace rxn::engine
