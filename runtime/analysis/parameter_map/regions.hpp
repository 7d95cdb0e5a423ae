#pragma once

#include "runtime/analysis/parameter_map/parameter_map.hpp"

namespace rxn {

/// Gives nothing where it cannot say, as once its budget has ended.
using Survey = std::function<std::optional<ParameterMap::Inhabitants>(Point values)>;

/// Surveys a grid and each part that the map's curves cut off, and then more points along the borders that no curve
/// explains, such as those where cycles end. Each place counts as its nearest point on the same side of all curves.
void add_regions(ParameterMap& map, const Survey& survey, std::size_t most_points, const Progress& progress);

}  // namespace rxn
