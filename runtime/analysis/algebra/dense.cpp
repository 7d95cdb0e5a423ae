#include "runtime/analysis/algebra/dense.hpp"

#define EIGEN_DONT_VECTORIZE  // It halves the build time, and these matrices are small.
#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "lang/support/checkpoint.hpp"

namespace rxn::dense {
namespace {

Eigen::MatrixXd to_eigen(const Matrix<double>& matrix) {
  Eigen::MatrixXd result(matrix.size(), matrix.empty() ? 0 : matrix[0].size());
  // Every method here is cubic.
  checkpoint(std::pow(static_cast<double>(result.rows()) + 10, 3));
  for (Eigen::Index i = 0; i < result.rows(); ++i) {
    for (Eigen::Index j = 0; j < result.cols(); ++j) result(i, j) = matrix[i][j];
  }
  return result;
}

Matrix<double> from_eigen(const Eigen::MatrixXd& matrix) {
  Matrix<double> result(matrix.rows(), std::vector<double>(matrix.cols()));
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) result[i][j] = matrix(i, j);
  }
  return result;
}

std::optional<Eigen::MatrixXd> solve_scaled(Eigen::MatrixXd matrix, Eigen::MatrixXd right_side) {
  if (matrix.size() == 0) return right_side;
  const Eigen::VectorXd columns = matrix.cwiseAbs().colwise().maxCoeff();
  for (Eigen::Index j = 0; j < matrix.cols(); ++j) matrix.col(j) /= columns(j);
  for (Eigen::Index i = 0; i < matrix.rows(); ++i) {
    const double largest = matrix.row(i).cwiseAbs().maxCoeff();
    matrix.row(i) /= largest;
    right_side.row(i) /= largest;
  }
  Eigen::MatrixXd solution = Eigen::PartialPivLU<Eigen::MatrixXd>(matrix).solve(right_side);
  for (Eigen::Index i = 0; i < solution.rows(); ++i) solution.row(i) /= columns(i);
  return solution.allFinite() ? std::optional(solution) : std::nullopt;
}

}  // namespace

std::optional<std::vector<double>> solve(const Matrix<double>& matrix, const std::vector<double>& right_side) {
  const auto solution =
      solve_scaled(to_eigen(matrix), Eigen::Map<const Eigen::MatrixXd>(right_side.data(), std::ssize(right_side), 1));
  if (!solution) return std::nullopt;
  return std::vector(solution->data(), solution->data() + solution->size());
}

std::optional<Matrix<double>> inverse(const Matrix<double>& matrix) {
  const auto solution =
      solve_scaled(to_eigen(matrix), Eigen::MatrixXd::Identity(std::ssize(matrix), std::ssize(matrix)));
  return solution ? std::optional(from_eigen(*solution)) : std::nullopt;
}

SymmetricEigensystem symmetric_eigensystem(const Matrix<double>& matrix) {
  if (matrix.empty()) return {};
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(to_eigen(matrix));
  const Eigen::VectorXd& values = solver.eigenvalues();
  return {{values.data(), values.data() + values.size()}, from_eigen(solver.eigenvectors().transpose())};
}

std::optional<Eigensystem> eigensystem(const Matrix<double>& matrix) {
  if (matrix.empty()) return Eigensystem();
  const Eigen::MatrixXd entries = to_eigen(matrix);
  if (!entries.allFinite()) return std::nullopt;
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(entries);
  if (solver.info() != Eigen::Success) return std::nullopt;
  Eigensystem result{{solver.eigenvalues().begin(), solver.eigenvalues().end()},
                     from_eigen(solver.pseudoEigenvectors()),
                     Matrix<double>(matrix.size(), std::vector<double>(matrix.size()))};
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    const std::complex<double> value = result.values[i];
    result.blocks[i][i] = value.real();
    if (value.imag() != 0) result.blocks[i][value.imag() > 0 ? i + 1 : i - 1] = value.imag();
  }
  return result;
}

std::vector<std::complex<double>> eigenvalues(Matrix<double> matrix) {
  const std::vector<double> scales = balance(matrix);
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) matrix[i][j] *= scales[j] / scales[i];
  }
  return eigensystem(matrix).value_or(Eigensystem()).values;
}

std::vector<double> balance(const Matrix<double>& matrix) {
  std::vector<double> scales(matrix.size(), 1);
  constexpr int most_rounds = 20;
  for (int round = 0, changed = 1; changed > 0 && round < most_rounds; ++round) {
    changed = 0;
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      double row = 0;
      double column = 0;
      for (std::size_t j = 0; j < matrix.size(); ++j) {
        if (j == i) continue;
        row += std::abs(matrix[i][j]) * scales[j] / scales[i];
        column += std::abs(matrix[j][i]) * scales[i] / scales[j];
      }
      const int shift = std::isnormal(row / column) ? std::ilogb(row / column) / 2 : 0;
      scales[i] = std::ldexp(scales[i], shift);
      changed += std::abs(shift);
    }
  }
  return scales;
}

}  // namespace rxn::dense
