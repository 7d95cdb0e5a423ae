#pragma once

#include "runtime/analysis/algebra/polynomial.hpp"

namespace rxn {

/// The reduced Gröbner basis, by Buchberger's method with Gebauer and Möller's criteria.
/// It is the one polynomial 1 exactly when the equations have no complex solution.
std::vector<Polynomial> groebner_basis(const std::vector<Polynomial>& equations);

/// Variables that the basis leaves free: no polynomial in them alone follows from it. There are none exactly when
/// the solutions are finitely many.
std::vector<std::size_t> free_variables(const std::vector<Polynomial>& basis,
                                        const std::vector<std::size_t>& variables);

bool divides(const Exponents& divisor, const Exponents& multiple);

}  // namespace rxn
