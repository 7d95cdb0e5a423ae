#pragma once

#include "runtime/analysis/fit/likelihood.hpp"

namespace rxn {

/// A way in which the residuals are not the noise that the likelihood takes them for.
struct Misfit {
  enum class Kind : std::uint8_t {
    /// `size` is the correlation of neighbours in time.
    correlated,
    /// `size` is how many times as wide they are in the upper half of the model's values as in the lower.
    uneven,
    /// `size` is how many times as wide they are as those of the `other` observable.
    wider,
    /// `size` is how many times as wide they are as the noise allows.
    too_wide,
    /// `size` is how many times their usual size the one of that `measurement` is.
    outlier,
  };

  Kind kind;
  double size;
  /// Empty if it is about all.
  std::string observable{}, other{};
  std::size_t measurement = 0;
};

/// Each test is so strict that true noise fails one of them in about one fit of a hundred.
std::vector<Misfit> find_misfits(const Likelihood& likelihood, const Score& optimum);

}  // namespace rxn
