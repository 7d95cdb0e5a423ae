#pragma once

#include "runtime/analysis/bifurcation/orbit_diagram.hpp"
#include "runtime/analysis/parameter_map/parameter_map.hpp"
#include "runtime/numerics/scan/scan.hpp"
#include "runtime/output/plots/plots.hpp"

namespace rxn {

/// A panel for each of the `species`, and where there are any, for the orbit diagram and the cycles' periods. `present`
/// marks a value.
Figure bifurcation_plot(const Model& model, const Bifurcation& diagram, const std::vector<std::size_t>& species,
                        const OrbitDiagram& orbits, std::optional<double> present, const PlotOptions& options = {});

/// `present` marks a pair of values.
Figure map_plot(const Model& model, const ParameterMap& map, std::optional<Point> present,
                const PlotOptions& options = {});

constexpr std::size_t most_drawn_points = 40'000;

/// Curves for one axis, and a heat map of the first result for two. `names` are the results' labels, and `table`
/// holds the rows one after another.
Figure scan_plot(const Model& model, const ScanSettings& settings, const std::vector<std::string>& names,
                 const std::vector<double>& table, Wording wording);

}  // namespace rxn
