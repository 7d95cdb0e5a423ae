#pragma once

#include "runtime/analysis/algebra/polynomial.hpp"

namespace rxn {

/// A point with rational `variables` in every connected open region where none of the polynomials is zero, found by
/// cylindrical decomposition. The ring's other variables must not occur, and are zero in them.
std::vector<std::vector<Rational>> sample_open_cells(const RingPointer& ring,
                                                     const std::vector<Polynomial>& polynomials,
                                                     const std::vector<std::size_t>& variables);

/// The polynomials without `variable` whose zeros are where the roots in it of the given ones meet, or go to infinity.
std::vector<Polynomial> project(const std::vector<Polynomial>& polynomials, std::size_t variable);

}  // namespace rxn
