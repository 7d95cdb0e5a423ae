#pragma once

#include "lang/exchange/mending.hpp"
#include "runtime/analysis/parameter_map/parameter_map.hpp"
#include "runtime/analysis/study/study.hpp"

/// docs/json.md describes every key.
namespace rxn {

std::string report_json(const Study& study);
std::string derivation_json(const Model& model, const Derivation& derivation);
std::string bifurcation_json(const Model& model, const Bifurcation& diagram);
std::string map_json(const Model& model, const ParameterMap& map);
std::string check_json(const Mending& result, bool is_mended, const Wording& wording);

}  // namespace rxn
