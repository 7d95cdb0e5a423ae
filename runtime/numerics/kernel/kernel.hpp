#pragma once

#include <array>

#include "lang/model/shared_model.hpp"
#include "runtime/numerics/kernel/coupling.hpp"
#include "runtime/numerics/kernel/switch_list.hpp"
#include "runtime/numerics/kernel/tape.hpp"
#include "runtime/numerics/kernel/transfers.hpp"

namespace rxn {

/// Compressed rows or columns: the entries of line i are those from starts[i] up to starts[i + 1].
struct SparsePattern {
  std::vector<std::uint32_t> starts{0};
  std::vector<std::uint32_t> indices;

  [[nodiscard]] std::size_t lines() const { return starts.size() - 1; }
  [[nodiscard]] std::span<const std::uint32_t> line(std::size_t i) const {
    return std::span(indices).subspan(starts[i], starts[i + 1] - starts[i]);
  }
  /// Σ entries[k]·x[indices[k]] over a line. Several running sums hide the wait for each addition.
  [[nodiscard]] double dot(std::size_t i, const double* entries, const double* x) const {
    std::array<double, 4> sums{};
    const auto term = [&](std::size_t k) { return entries[k] * x[indices[k]]; };
    std::size_t k = starts[i];
    for (; k + 3 < starts[i + 1]; k += 4)
      sums = {sums[0] + term(k), sums[1] + term(k + 1), sums[2] + term(k + 2), sums[3] + term(k + 3)};
    for (; k < starts[i + 1]; ++k) sums[0] += term(k);
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }
};

/// A model as flat, index-based code: dx/dt = N·v(t, x), for fluxes v and a sparse matrix N of changes.
/// It holds no values, so that threads can share it.
class Kernel {
 public:
  /// Part of N by rows: the flux of each entry, and its coefficient among the `constants`.
  struct Changes {
    SparsePattern fluxes;
    std::vector<std::uint32_t> coefficients;
  };

  /// The Jacobian is N·∂v/∂x. Slope k is one non-zero of ∂v/∂x: the tape's outputs first, then the simple ones.
  struct Jacobian {
    /// sign·constant·x[other]
    struct SimpleSlope {
      std::uint32_t constant;
      std::int32_t sign;
      std::uint32_t other;
    };
    struct Contribution {
      std::uint32_t entry, slope, coefficient;
    };
    /// By rows, each in ascending order and with its diagonal.
    SparsePattern pattern;
    std::vector<SimpleSlope> simple_slopes;
    Tape slopes;
    std::vector<Contribution> contributions;
  };

  explicit Kernel(SharedModel source);
  /// The same code for the model with other values. Nothing is compiled again.
  [[nodiscard]] Kernel with_values(const std::vector<ValueChange>& changes_of_value) const;

  [[nodiscard]] const SharedModel& source() const { return source_; }
  [[nodiscard]] const Model& model() const { return *source_; }
  /// Derived on first use, as only stiff runs need it.
  [[nodiscard]] const Jacobian& jacobian() const;
  /// See `find_autocatalytic`. Derived on first use.
  [[nodiscard]] const std::vector<bool>& autocatalytic() const;
  /// dx/dt, with its jumps written in terms of the modes of `switches`.
  [[nodiscard]] std::vector<Expr> rates_in_modes() const;
  [[nodiscard]] std::size_t size() const { return source_->species.size(); }
  /// The entries of N, as a measure of what the rates cost.
  [[nodiscard]] std::size_t change_count() const { return entries_.size(); }

  /// The species that the run keeps from going below zero.
  std::vector<bool> non_negative;
  Subsystems subsystems;

  /// Rate constants and coefficients, from the parameters alone.
  Tape constants;
  /// The fluxes are the outputs of `fluxes`, then the simple ones, of which the last are the transfers.
  Tape fluxes;
  std::vector<SimpleFlux> simple_fluxes;
  Transfers transfers;
  /// Without the transfers, which apply their own.
  Changes changes;

  std::vector<Switch> switches;
  Tape watched;
  /// The arguments of the sines, cosines and tangents in what is watched.
  Tape watched_angles;
  /// See PulseTerms. The bends alone are given only where the ends of a step tell enough.
  Tape pulses;
  std::optional<Tape> bends;
  /// For each event: its condition, time or interval; and its right-hand sides.
  Tape triggers;
  std::vector<Tape> assignments;
  /// For each event: its wait, and then its priority. Zero for one that it lacks.
  Tape schedule;
  Tape requirements;

  /// What some delay looks back on.
  std::vector<Expr> delayed_names;
  /// The distinct lags, of which those in the rates come first.
  std::vector<Expr> lags;
  std::size_t lags_in_rates = 0;
  /// The model's settling flow, with the time as one more parameter, and its projection. Null if it has none.
  std::shared_ptr<const Kernel> settling, projection;

 private:
  struct Entry {
    std::uint32_t species, flux, coefficient;
  };

  void find_lags();
  [[nodiscard]] Changes changes_by(std::size_t flux_count) const;

  SharedModel source_;
  /// Holds the reactions that the compiled code points to.
  SharedModel compiled_from_;
  /// All of N.
  std::vector<Entry> entries_;
  std::vector<Expr> general_fluxes_, constant_list_;
  /// The reactions that they come from.
  std::vector<const Reaction*> general_reactions_;
  Lazy<std::vector<bool>> autocatalytic_;
  Lazy<Jacobian> jacobian_;
};

}  // namespace rxn
