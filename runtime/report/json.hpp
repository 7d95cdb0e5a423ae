#pragma once

#include "runtime/analysis/study.hpp"
#include "runtime/bifurcation/bifurcation.hpp"

/// docs/json.md describes every key.
namespace rxn {

std::string report_json(const Study& study);
std::string derivation_json(const Model& model, const Derivation& derivation);
std::string bifurcation_json(const Model& model, const Bifurcation& diagram);

}  // namespace rxn
