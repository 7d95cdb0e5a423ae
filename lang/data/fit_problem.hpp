#pragma once

#include <algorithm>

#include "lang/data/columns.hpp"
#include "lang/symbolic/interval.hpp"

namespace rxn {

/// A parameter or a starting amount that is to be estimated.
struct Unknown {
  /// A lower bound that it can reach, as a logarithmic one cannot reach zero.
  [[nodiscard]] bool has_floor() const { return bounds.low > (is_logarithmic ? 0 : -Interval::infinity); }

  Expr symbol;
  double start;
  /// It stays positive, and is sought by its logarithm.
  bool is_logarithmic;
  /// Infinite where there is none.
  Interval bounds = Interval::whole();
};

/// How a measurement scatters about the model's value, once both are transformed.
struct Noise {
  enum class Distribution : std::uint8_t { normal, laplace, poisson };
  enum class Transformation : std::uint8_t { none, log, log10 };

  Distribution distribution = Distribution::normal;
  Transformation transformation = Transformation::none;
};

/// Something that was measured, over the model's species, parameters and time.
struct Observable {
  std::string name;
  Expr value;
  Noise noise;
  /// The standard deviation, or Laplace's scale. Without one, all such observables share one unknown spread.
  std::optional<Expr> spread{};
};

struct Measurement {
  std::size_t observable;
  /// Infinite for the steady state.
  double time;
  double value;
  Span place;
};

struct Condition {
  std::string name{};
  std::vector<ValueChange> changes{};
};

/// One run and what was measured on it.
struct Experiment {
  /// The run starts from the steady state under this, apart from the species that `condition` sets.
  std::optional<Condition> before{};
  Condition condition{};
  /// By rising time.
  std::vector<Measurement> measurements{};
};

/// What is to be fitted to what. A table beside a model and a PEtab problem both become one.
struct FitProblem {
  /// The first observable that differs from this one in its spread at most.
  [[nodiscard]] std::size_t first_alike(std::size_t observable) const {
    const Observable& own = observables[observable];
    const auto is_alike = [&](const Observable& other) { return other.name == own.name && other.value == own.value; };
    return std::ranges::find_if(observables, is_alike) - observables.begin();
  }

  /// Every parameter has a value.
  SharedModel model;
  std::vector<Unknown> unknowns{};
  std::vector<Observable> observables{};
  std::vector<Experiment> experiments{};
  TimeAxis axis{};
  bool is_petab = false;
  /// Nobody named the unknowns.
  bool has_usual_unknowns = false;
  /// Keeps the spans valid.
  std::vector<std::shared_ptr<const Source>> sources{};
  std::vector<Diagnostic> warnings{};
};

}  // namespace rxn
