#include "runtime/analysis/algebra/signs.hpp"

namespace rxn {

Sign evident_sign(const Polynomial& polynomial, const std::vector<Sign>& variables) {
  polynomial.ring()->budget()->spend(10 + static_cast<double>(variables.size()));
  int common = 0;
  bool strict = false;
  for (std::size_t term = 0; term < polynomial.size(); ++term) {
    int sign = polynomial.coefficient(term).sign();
    bool never_zero = true;
    const Exponents exponents = polynomial.exponents(term);
    for (std::size_t i = 0; i < exponents.size(); ++i) {
      if (exponents[i] > 0) never_zero = never_zero && is_strict(variables[i]);
      if (exponents[i] % 2 == 0) continue;
      if (variables[i] == Sign::unknown) return Sign::unknown;
      if (variables[i] == Sign::negative || variables[i] == Sign::non_positive) sign = -sign;
    }
    if (common * sign < 0) return Sign::unknown;
    common = sign;
    strict = strict || never_zero;
  }
  if (common < 0) return strict ? Sign::negative : Sign::non_positive;
  return strict ? Sign::positive : Sign::non_negative;
}

}  // namespace rxn
