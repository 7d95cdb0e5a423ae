#pragma once

#include "runtime/analysis/study.hpp"

/// docs/json.md describes every key.
namespace rxn {

std::string report_json(const Study& study);
std::string derivation_json(const Model& model, const Derivation& derivation);

}  // namespace rxn
