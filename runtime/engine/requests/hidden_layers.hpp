#pragma once

#include "runtime/analysis/portrait/picture_request.hpp"
#include "runtime/engine/core/option_list.hpp"
#include "runtime/engine/requests/arguments.hpp"

namespace rxn::engine {

inline void declare_hidden_layers(OptionList& options, std::vector<std::string>& lists) {
  options.texts("hide", "A,B", "Leave out nullclines, arrows, separatrices, equilibria, runs or basins", lists);
}

/// Throws UsageError for a name that is not a layer's.
inline Layers layers_without(const std::vector<std::string>& lists, const Wording& wording) {
  Layers layers;
  for (const std::string& list : lists) {
    for (const std::string& name : split_list(list))
      layers.hide(chosen_among(Layers::names(), name, wording.option("hide")));
  }
  return layers;
}

}  // namespace rxn::engine
