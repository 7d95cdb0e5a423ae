#pragma once

#include <utility>

#include "runtime/output/figure/figure.hpp"

namespace rxn {

/// Centres for boxes of the given sizes, such that linked ones are near, none overlap and few links cross.
/// It minimises the stress between distances on the page and in the graph, from several fixed starts.
std::vector<Point> lay_out_graph(const std::vector<Point>& sizes,
                                 const std::vector<std::pair<std::size_t, std::size_t>>& links);

}  // namespace rxn
