#pragma once

#include "runtime/analysis/stability/stability.hpp"

namespace rxn {

/// A real eigenvalue, or of a pair the one above the axis, with its eigenvector in the independent species.
struct Eigenmode {
  std::complex<double> value;
  /// The largest entry has size 1. The imaginary part is empty for a real eigenvalue.
  std::vector<double> real, imaginary;
};

/// The equations near an equilibrium, in the independent species. It is empty where there are no eigenvalues.
struct LinearPicture {
  Matrix<double> jacobian{};
  /// det(λ·I − J), with the constant term first.
  std::vector<double> characteristic{};
  /// A degenerate node has one.
  std::vector<Eigenmode> modes{};

  [[nodiscard]] double trace() const { return 0 - characteristic[jacobian.size() - 1]; }
  [[nodiscard]] double determinant() const {
    return jacobian.size() % 2 == 0 ? characteristic[0] : 0 - characteristic[0];
  }
};

LinearPicture linear_picture(const Dynamics& dynamics, std::span<const double> state, const Verdict& verdict);

}  // namespace rxn
