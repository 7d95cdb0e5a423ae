#pragma once

#include "runtime/analysis/algebra/ball.hpp"

/// Linear algebra at high precision, from Arb, for matrices whose scales are too far apart for floating point.
namespace rxn {

using BallMatrix = std::vector<std::vector<Ball>>;

/// X with matrix·X ≈ right_sides. Error bounds are neither used nor given. Nothing if the matrix seems singular.
std::optional<BallMatrix> approximate_solution(const BallMatrix& matrix, const BallMatrix& right_sides);

/// Without error bounds. Nothing if an entry is not finite.
std::optional<std::vector<Ball>> approximate_eigenvalues(const BallMatrix& matrix);

/// Balls that hold the eigenvalues of every matrix within the bounds; those of a cluster share one (Rump's method).
std::optional<std::vector<Ball>> enclose_eigenvalues(const BallMatrix& matrix);

}  // namespace rxn
