#pragma once

#include "runtime/analysis/structure/angles.hpp"
#include "runtime/numerics/kernel/kernel.hpp"

namespace rxn {

/// A model in the species that its laws leave free, with every value put in except the `free` ones. A *point* has a
/// value for each of those species. In the expressions here, species i is the point's coordinate i, and the free
/// parameters follow as further species.
class ReducedModel {
 public:
  /// With `keeps_events`, every event must change species only.
  ReducedModel(const Model& source, const Values& values, std::span<const Expr> free, const Effort& effort,
               bool keeps_events = false);

  [[nodiscard]] std::size_t size() const { return independent.size(); }
  /// Every species; a sink is zero.
  [[nodiscard]] std::vector<double> state_at(std::span<const double> point, std::span<const double> parameters) const;
  [[nodiscard]] std::vector<double> point_of(std::span<const double> state) const;
  [[nodiscard]] std::vector<double> start(std::span<const double> parameters) const;
  /// Whether no amount is negative there by more than rounding, those that the laws fix included.
  [[nodiscard]] bool allows(std::span<const double> point, std::span<const double> parameters) const;
  /// For runs forwards in time (1) or backwards (−1).
  [[nodiscard]] const Kernel& kernel(int direction) const;

  /// Its sinks do not change.
  SharedModel model;
  std::vector<bool> sinks;
  std::vector<std::size_t> independent;
  /// The coordinates and then the free parameters.
  std::vector<Expr> unknowns;
  /// Of each coordinate.
  std::vector<Expr> rates;
  /// Each species in terms of the unknowns.
  std::vector<Expr> species;
  /// Of each coordinate that is an angle; else zero.
  std::vector<double> turns;
  /// Whether a coordinate that is positive stays so.
  std::vector<bool> keeps_sign;
  /// The rates, and then row by row their slopes in all the unknowns.
  Tape slopes;
  /// Without events, and without jumps in the rates. They may have corners.
  bool is_continuous = true;
  bool is_piecewise = false;

 private:
  Tape species_tape_;
  Lazy<Kernel> forward_, backward_;
};

}  // namespace rxn
