#pragma once

#include "runtime/analysis/algebra/algebraic.hpp"
#include "runtime/analysis/structure/dynamics.hpp"

/// What decides stability where the eigenvalues do not. Each may throw OverBudget or std::domain_error.
namespace rxn {

/// The flow along the eigenvector of a simple zero eigenvalue: ds/dt = ±sᵏ to leading order.
struct SlowFlow {
  std::size_t order;
  int sign;
  /// For each species, the sign of its part in the eigenvector.
  std::vector<int> direction;
};

/// Nothing if every term up to order 12 is zero.
std::optional<SlowFlow> slow_flow(const Dynamics& dynamics, const std::vector<Algebraic>& state,
                                  const Matrix<Algebraic>& jacobian);

/// The same at a point that is known only roughly: ds/dt = quadratic·s² + cubic·s³ along the direction, which has an
/// entry for each species. The cubic term means something only where the quadratic one is zero.
struct SlowTerms {
  double quadratic, cubic;
  std::vector<double> direction;
};
SlowTerms slow_terms(const Dynamics& dynamics, const std::vector<Ball>& state);

/// An equilibrium with a simple pair of eigenvalues ±iω and no zero eigenvalue.
class Oscillation {
 public:
  /// `rates` have no parameters, and the coordinates' directions are numbers.
  Oscillation(const Coordinates& coordinates, std::span<const Expr> rates, std::vector<Ball> state,
              Matrix<Ball> jacobian, const Ball& frequency);

  /// Up to a positive factor. Where it is negative, small oscillations die out.
  [[nodiscard]] Ball lyapunov_coefficient() const;
  /// Whether a first integral is curved on the plane of the oscillation, which then is filled with closed orbits.
  [[nodiscard]] bool is_held_by(const Expr& integral) const;
  /// Whether the integrals, alone or added up, have a strict extremum here. This needs no simple pair.
  [[nodiscard]] bool is_extremum_of(const std::vector<Expr>& integrals) const;

 private:
  using Vector = std::vector<Ball>;

  [[nodiscard]] Vector eigenvector(bool left) const;
  /// The Taylor coefficient of each function along a direction.
  [[nodiscard]] Vector coefficient(std::span<const Expr> functions, const Vector& direction, std::size_t order) const;
  [[nodiscard]] Vector second_derivative(std::span<const Expr> functions, const Vector& u, const Vector& v) const;
  [[nodiscard]] Matrix<Ball> shifted(const Ball& shift, bool transposed = false) const;

  const Coordinates& coordinates_;
  std::vector<Expr> rates_;
  Vector state_;
  Matrix<Ball> jacobian_;
  Ball eigenvalue_;
};

}  // namespace rxn
