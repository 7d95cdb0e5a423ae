#pragma once

#include <nlohmann/json.hpp>

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/output/report/diagnostic_json.hpp"

/// What the results in JSON have in common.
namespace rxn::json_parts {

constexpr int format_version = 1;

/// Adds a key that is known to be new, without the search that would make a large object quadratic.
inline void append(Json& object, const std::string& key, Json value) {
  object.get_ref<Json::object_t&>().emplace_back(key, std::move(value));
}

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

/// An object with `value(index)` under the name of each quantity.
template <class Value>
Json by_name(const std::vector<Quantity>& quantities, Value value) {
  Json object = Json::object();
  // Growing would copy the entries, as their keys are constant.
  object.get_ref<Json::object_t&>().reserve(quantities.size());
  for (const Quantity& quantity : quantities) append(object, quantity.name(), value(quantity.symbol.index()));
  return object;
}

template <class Entries, class Convert>
Json by_species(const Model& model, const Entries& entries, Convert convert) {
  Json object = Json::object();
  for (const auto& [species, value] : entries) append(object, model.species[species].name(), convert(value));
  return object;
}

inline Json turns(const Model& model, const std::vector<Angle>& angles) {
  Json object = Json::object();
  for (const Angle& angle : angles) append(object, model.species[angle.species].name(), angle.turn);
  return object;
}

/// `value(index)` for the species that are listed, and null for the sinks.
template <class Value>
Json active_state(const Model& model, const std::vector<std::size_t>& species, Value value) {
  return by_name(model.species,
                 [&](std::size_t i) { return std::ranges::binary_search(species, i) ? Json(value(i)) : Json(); });
}

inline Json cycle_extent(const Model& model, const std::vector<std::size_t>& species, const Cycle& cycle) {
  return {{"period", cycle.period},
          {"min", active_state(model, species, [&](std::size_t i) { return cycle.ranges[i].low; })},
          {"max", active_state(model, species, [&](std::size_t i) { return cycle.ranges[i].high; })}};
}

inline Json complex_pairs(const std::vector<std::complex<double>>& values) {
  Json pairs = Json::array();
  for (const std::complex<double> value : values) pairs.push_back({value.real(), value.imag()});
  return pairs;
}

inline std::string finished(const Json& json) { return json.dump(2) + '\n'; }

}  // namespace rxn::json_parts
