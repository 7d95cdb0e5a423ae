#pragma once

#include "runtime/analysis/study/study.hpp"

namespace rxn {

/// A real eigenvalue, or of a pair the one above the axis, with its eigenvector in the independent species.
struct Eigenmode {
  std::complex<double> value;
  /// The largest entry has size 1. The imaginary part is empty for a real eigenvalue.
  std::vector<double> real, imaginary;
};

/// For each of the study's equilibria. One has none where its eigenvectors could not be found.
std::vector<std::vector<Eigenmode>> find_eigenmodes(const Study& study);

}  // namespace rxn
