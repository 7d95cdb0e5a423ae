#pragma once

#include "runtime/analysis/bifurcation/bifurcation.hpp"
#include "runtime/numerics/geometry/frame.hpp"

namespace rxn {

/// Where equilibria change in the plane of two parameters, and what is found in between. A Point has the first
/// parameter's value as its x.
struct ParameterMap {
  struct Curve {
    /// A fold, a Hopf point or a branch point.
    SpecialPoint::Kind kind;
    Polyline values{};
    /// For each of the values, along a Hopf curve.
    std::vector<SpecialPoint::Criticality> criticalities{};
  };

  /// Of codimension two.
  struct Corner {
    enum class Kind : std::uint8_t { cusp, bogdanov_takens, generalised_hopf, zero_hopf, degenerate_pitchfork };

    Kind kind;
    Point values;
    /// Zero for a sink.
    std::vector<double> state;
  };

  /// What was found at one point.
  struct Inhabitants {
    bool operator==(const Inhabitants&) const = default;

    Counts counts{};
    /// For each stable equilibrium, the amounts that are zero in it; sorted.
    std::vector<std::vector<std::size_t>> absences{};
    std::size_t stable_cycles = 0;
    /// Whether a run kept swinging without repeating, where nothing stable was found.
    bool is_irregular = false;
  };

  /// All the places with the same inhabitants.
  struct Region {
    Inhabitants inhabitants;
    /// An area to fill.
    Polyline outline{};
    /// A point well inside each connected part, the roomiest first.
    Polyline middles{};
    /// A point that was tried.
    Point example{};
    /// Of the whole plane.
    double share = 0;
  };

  std::array<Expr, 2> parameters;
  std::array<Interval, 2> ranges;
  /// The species that some rate depends on.
  std::vector<std::size_t> species{};
  std::vector<Curve> curves{};
  std::vector<Corner> corners{};
  /// The largest first.
  std::vector<Region> regions{};
  /// How many lines across the plane the curves were sought on, and how many points the regions rest on.
  std::size_t slices = 0, points_tried = 0;
  bool lost_a_curve = false;
  bool is_over_budget = false;
};

constexpr std::string_view name_of(ParameterMap::Corner::Kind kind) {
  return std::to_array<std::string_view>({"cusp", "bogdanov_takens", "generalised_hopf", "zero_hopf",
                                          "degenerate_pitchfork"})[static_cast<std::size_t>(kind)];
}

/// Finds the special points along a grid of lines, follows each into a curve, and looks at what lives between the
/// curves. Throws InputError as `follow_equilibria` does.
ParameterMap map_parameters(const Model& model, const Values& values, const std::array<Expr, 2>& parameters,
                            const std::array<Interval, 2>& ranges, const Effort& effort, const Progress& progress = {});

}  // namespace rxn
