#pragma once

#include "lang/model/boundary.hpp"
#include "runtime/kernel/rates.hpp"
#include "runtime/simulate/run.hpp"

namespace rxn {

/// The error that a step may make in each species: relative·|x| plus a floor.
///
/// No fixed floor suits both nanomolar and millions, or a population that falls to 1e-40 and recovers. So a species
/// that cannot cross zero has next to no floor, and any other has a small share of its own greatest size so far.
class ErrorScale {
 public:
  ErrorScale(const Kernel& kernel, const Tolerances& tolerances, const std::vector<Boundary>& boundaries);

  [[nodiscard]] double relative() const { return relative_; }
  [[nodiscard]] double allowed(std::size_t species, double size) const { return relative_ * size + floors_[species]; }
  /// The floor is `relative` times the seed until the species outgrows that, and then times depth·peak.
  [[nodiscard]] double seed(std::size_t species) const { return seeds_[species]; }
  [[nodiscard]] double depth(std::size_t species) const { return depths_[species]; }

  /// Gives each species that is zero a floor for its first moments, from what the rates would soon make it.
  void restart(Rates& rates, double time, std::span<const double> state, double time_left);
  void observe(double time, std::span<const double> state);
  /// Raises the floors, for a run that rounding noise or a corner holds up. False if they can go no higher.
  bool relax(double time, std::span<const double> state);

 private:
  double relative_;
  std::optional<double> absolute_;
  double negligible_;
  std::vector<double> floors_, peaks_;
  /// The size below which relative accuracy is not asked for, as a share of the peak.
  std::vector<double> depths_;
  /// The same as a size, until the species reaches it or its time is up.
  std::vector<double> seeds_, seed_ends_;
  double least_size_ = 0;
  int relaxations_ = 0;
};

}  // namespace rxn
