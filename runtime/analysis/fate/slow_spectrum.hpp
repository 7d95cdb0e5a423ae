#pragma once

#include <complex>

#include "runtime/analysis/fate/resolvent.hpp"

namespace rxn {

/// A few eigenvalues of a sparse Jacobian on the allowed changes, by falling real part: those nearest to zero, and any
/// that is seen to grow. Each was found twice, with different rounding errors. A rate that is next to nothing over
/// `time` is given as zero.
std::vector<std::complex<double>> slow_spectrum(const SparsePattern& pattern, std::vector<double> jacobian,
                                                const AllowedChanges& changes, double time);

}  // namespace rxn
