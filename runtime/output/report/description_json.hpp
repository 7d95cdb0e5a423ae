#pragma once

#include <map>

#include "lang/model/shared_model.hpp"
#include "lang/model/values.hpp"

namespace rxn {

struct Description {
  SharedModel model;
  /// Null if a parameter has no value.
  const Values* values;
  bool with_trees = false;
  /// With them, the model's own text is given too.
  std::optional<std::map<std::string, std::string>> used_files{};
};

/// docs/engine.md describes every key.
std::string description_json(const Description& description);

}  // namespace rxn
