#pragma once

#include <cstdint>

#include "runtime/analysis/algebra/polynomial.hpp"

namespace rxn {

/// What is known of a variable or a polynomial.
enum class Sign : std::uint8_t { unknown, non_negative, positive, non_positive, negative };

constexpr bool is_strict(Sign sign) { return sign == Sign::positive || sign == Sign::negative; }
/// 1 or −1, whether or not it may be zero; 0 if it is unknown.
constexpr int as_number(Sign sign) { return sign == Sign::unknown ? 0 : (sign <= Sign::positive ? 1 : -1); }

/// What follows from every term having the same sign, given the sign of each variable.
Sign evident_sign(const Polynomial& polynomial, const std::vector<Sign>& variables);

}  // namespace rxn
