#pragma once

#include "runtime/analysis/interval_proofs.hpp"
#include "runtime/analysis/spectrum.hpp"

/// The interval proofs again in 256-bit balls, for rates that are too far apart, too large or too small for doubles.
namespace rxn {

Ball as_ball(double value);
std::vector<Ball> as_balls(std::span<const double> state);
Matrix<Ball> evaluate_precisely(const Matrix<Expr>& matrix, std::span<const Ball> state);

/// Newton's method from the guess, and then balls that are proved to hold an equilibrium (Krawczyk).
std::optional<std::vector<Ball>> verify_precisely(const Model& model, const SquareSystem& system,
                                                  const std::vector<double>& guess);

/// Of the Jacobian at every state within the balls.
std::optional<Spectrum> precise_spectrum(const Matrix<Expr>& jacobian, std::span<const Ball> state);

}  // namespace rxn
