#pragma once

#include "runtime/analysis/cycles/cycle_search.hpp"
#include "runtime/analysis/cycles/dulac.hpp"
#include "runtime/analysis/equilibria/equilibria.hpp"

namespace rxn {

/// A model's isolated cycles, or its periodic responses, and how well the list is known.
struct Cycles {
  enum class Basis : std::uint8_t {
    /// These prove that there is no isolated cycle. A single species cannot turn back:
    one_species,
    linear,
    first_integral,
    /// A cycle in a plane would go round an equilibrium that is no saddle, and there is none.
    index,
    dulac,
    /// The list is what a search found.
    searched,
    /// No search was made. The model depends on the time but does not repeat:
    not_periodic,
    too_large,
    not_asked,
  };

  [[nodiscard]] Standing standing() const;

  Basis basis = Basis::not_asked;
  /// Each is computed, and confirmed by its multipliers.
  std::vector<Cycle> found{};
  std::optional<DulacProof> dulac{};
  /// Without its cycles.
  CycleSearch search{};
  /// The species that the cycles' ranges are about, and how many of them the laws leave free.
  std::vector<std::size_t> species{};
  std::size_t dimension = 0;
  /// Zero for an autonomous model.
  double forcing_period = 0;
  bool leaves_out_events = false;
};

/// Whether the model's events can go on for ever without changing the model, and so be part of a cycle.
bool has_repeating_events(const Model& model);
/// States of all the species; a sink is zero.
Matrix<double> states_of(const Equilibria& equilibria);

/// The model has no free parameters. `starts` are states to run from, beside the model's own start. That one is
/// followed for longer if it is known to repeat.
Cycles find_cycles(const ReducedModel& model, const Equilibria& equilibria, const Matrix<double>& starts,
                   bool run_repeats, const Effort& effort);

}  // namespace rxn
