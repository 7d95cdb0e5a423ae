#pragma once

#include "runtime/analysis/algebra/algebraic.hpp"

namespace rxn {

/// Every real solution, each once, of a Gröbner basis in `variables` that has finitely many complex ones.
/// The ring's other variables are zero in them.
std::vector<ExactPoint> real_solutions(const RingPointer& ring, std::vector<Polynomial> basis,
                                       const std::vector<std::size_t>& variables);

/// Each distinct real root of a polynomial that has no other variable.
std::vector<Algebraic> real_roots(const Polynomial& polynomial, std::size_t variable);

}  // namespace rxn
