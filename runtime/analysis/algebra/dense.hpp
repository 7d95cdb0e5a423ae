#pragma once

#include <complex>
#include <optional>

#include "runtime/analysis/algebra/matrices.hpp"

/// Floating-point linear algebra, from Eigen.
namespace rxn::dense {

/// Nothing if the result is not finite. Rows and columns may differ in scale by any amount.
std::optional<std::vector<double>> solve(const Matrix<double>& matrix, const std::vector<double>& right_side);
std::optional<Matrix<double>> inverse(const Matrix<double>& matrix);

/// matrix·V = V·D, where D has a block [[a, b], [−b, a]] for each pair a ± ib, and a number for each real eigenvalue.
struct Eigensystem {
  std::vector<std::complex<double>> values;
  Matrix<double> vectors, blocks;
};
std::optional<Eigensystem> eigensystem(const Matrix<double>& matrix);

/// The values rise, and `vectors[i]` is the unit vector of value i.
struct SymmetricEigensystem {
  std::vector<double> values;
  Matrix<double> vectors;
};
/// The entries must be finite.
SymmetricEigensystem symmetric_eigensystem(const Matrix<double>& matrix);

/// Of the balanced matrix. Empty if they cannot be found.
std::vector<std::complex<double>> eigenvalues(Matrix<double> matrix);

/// Powers of two d such that matrix[i][j]·d[j]/d[i] has rows and columns of like size, which eigenvalues need.
std::vector<double> balance(const Matrix<double>& matrix);

}  // namespace rxn::dense
