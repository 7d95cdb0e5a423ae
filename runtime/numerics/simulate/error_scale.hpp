#pragma once

#include "runtime/numerics/kernel/rates.hpp"
#include "runtime/numerics/simulate/floor_plan.hpp"
#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

/// The error that a step may make in each species: its relative tolerance times its size, plus a tolerance floor.
///
/// No fixed floor suits both nanomolar and millions, or a population that falls to 1e-40 and recovers. So a species
/// under relative error control has next to no floor, and any other has a small share of its greatest size so far.
/// Nothing about one subsystem loosens the error of another.
class ErrorScale {
 public:
  /// The plan must outlive it. With an absolute tolerance the plan is not read.
  ErrorScale(const Kernel& kernel, const Tolerances& tolerances, const FloorPlan& plan);

  /// The tightest of the species' relative tolerances.
  [[nodiscard]] double relative() const { return relative_; }
  [[nodiscard]] double allowed(std::size_t species, double size) const {
    return species_[species].relative * size + species_[species].floor;
  }
  /// The unit of error for a root mean square over all species. It is smaller than what is allowed, so that each
  /// subsystem's own mean counts in full, however many species rest beside it.
  [[nodiscard]] double unit_in_mean(std::size_t species, double size) const {
    return species_[species].share_of_mean * allowed(species, size);
  }
  /// The floor is the relative tolerance times the initial scale until the species outgrows that, and then times
  /// this share of its peak.
  [[nodiscard]] double initial_scale(std::size_t species) const { return species_[species].initial_scale; }
  [[nodiscard]] double peak_share(std::size_t species) const { return species_[species].peak_share; }
  /// See Step. It stays at one address.
  [[nodiscard]] std::span<const double> uncertainty() const { return uncertainty_; }
  /// Set once a raised floor, or the end of floating point, has cost some species its accuracy.
  [[nodiscard]] const std::optional<RelaxedTolerance>& relaxed() const { return relaxed_; }

  /// Gives each species that is zero a floor for its first moments, from what the rates would soon make it.
  void restart(Rates& rates, double time, std::span<const double> state, double time_left);
  void observe(double time, std::span<const double> state);
  /// Raises the floors in the subsystem of a species that rounding noise or a corner holds up. False if they can go
  /// no higher.
  bool relax(std::size_t limiting, double time, std::span<const double> state);
  /// The same in every subsystem, as a last resort.
  bool relax_everywhere(double time, std::span<const double> state);
  /// Notes a species that has underflowed, and would now grow if there were any of it left.
  void look_for_lost_growth(Rates& rates, double time, std::span<const double> state);

 private:
  struct Species {
    double relative = 0, floor = 0, share_of_mean = 1, peak = 0;
    /// The size below which relative accuracy is not asked for: as a share of the peak, and as a size.
    double peak_share = 0, least_size = 0;
    /// The same, until the species reaches it or its time is up.
    double initial_scale = 0, initial_scale_end = 0;
    /// The greatest share of its peak that any member of its siphon still has.
    double siphon_share = 1;
    /// Where floating point ends for it.
    double least_floor = 0;
    /// When it sank to the end of floating point.
    std::optional<double> underflow_time{};
  };

  [[nodiscard]] std::size_t subsystem(std::size_t species) const { return kernel_.subsystems.index[species]; }
  [[nodiscard]] double relaxed_size(std::size_t species) const;
  void set_initial_scales(Rates& rates, double time, const std::vector<double>& present, double moment);
  bool relax_without_loss(std::size_t stalled, std::span<const double> state);
  bool raise_stages(std::size_t first, std::size_t last, double time, std::span<const double> state);
  void update_floors(double time, std::span<const double> state);
  void watch_underflow(std::size_t species, double time, double size);
  void record_lost_accuracy(double time, double size);

  const Kernel& kernel_;
  const FloorPlan& plan_;
  Tolerances tolerances_;
  double relative_;
  std::vector<Species> species_;
  std::vector<double> uncertainty_;
  /// By subsystem, once any has been relaxed: how often, and its greatest peak at the time.
  std::vector<std::pair<std::size_t, double>> relaxations_;
  std::optional<RelaxedTolerance> relaxed_;
};

}  // namespace rxn
