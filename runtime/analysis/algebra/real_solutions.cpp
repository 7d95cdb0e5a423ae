#include "runtime/analysis/algebra/real_solutions.hpp"

#include <algorithm>
#include <map>

#include "runtime/analysis/algebra/groebner.hpp"

// It defines macros, so it comes last.
#include "runtime/analysis/algebra/flint.hpp"

namespace rxn {
namespace {

class FractionMatrix {
 public:
  FractionMatrix(long rows, long columns) { fmpq_mat_init(flint, rows, columns); }
  FractionMatrix(const FractionMatrix&) = delete;
  FractionMatrix& operator=(const FractionMatrix&) = delete;
  ~FractionMatrix() {
    if (!flint_has_failed()) fmpq_mat_clear(flint);
  }
  [[nodiscard]] fmpq* at(long row, long column) const { return fmpq_mat_entry(flint, row, column); }
  [[nodiscard]] double bits() const {
    ulong longest = 0;
    for (long i = 0; i < flint->r * flint->c; ++i) longest = std::max(longest, fmpq_height_bits(flint->entries + i));
    return static_cast<double>(longest);
  }

  fmpq_mat_t flint;
};

/// Polynomials modulo the ideal, as vectors over the monomials that no leading term divides.
class Quotient {
 public:
  Quotient(const RingPointer& ring, const std::vector<Polynomial>& basis, const std::vector<std::size_t>& variables)
      : ring_(ring), basis_(basis) {
    std::vector<Exponents> leads;
    for (const Polynomial& polynomial : basis) leads.push_back(polynomial.exponents(0));
    const auto add = [&](const Exponents& monomial) {
      ring->budget()->spend(static_cast<double>(monomials_.size() * monomials_.size() + leads.size()));
      const bool is_standard =
          std::ranges::none_of(leads, [&](const Exponents& lead) { return divides(lead, monomial); });
      if (is_standard && positions_.emplace(monomial, size()).second) monomials_.push_back(monomial);
    };
    add(Exponents(ring->size()));
    for (long i = 0; i < size(); ++i) {
      for (const std::size_t variable : variables) {
        Exponents next = monomials_[i];
        ++next[variable];
        add(next);
      }
    }
  }

  [[nodiscard]] long size() const { return std::ssize(monomials_); }

  void write_column(const Polynomial& polynomial, const FractionMatrix& matrix, long column) const {
    const Polynomial reduced = polynomial.remainder(basis_);
    for (std::size_t term = 0; term < reduced.size(); ++term) {
      const Rational coefficient = reduced.coefficient(term);
      const fmpq value = view(coefficient);
      fmpq_set(matrix.at(positions_.at(reduced.exponents(term)), column), &value);
    }
  }

  void write_multiplication(const Polynomial& factor, const FractionMatrix& matrix) const {
    for (long i = 0; i < size(); ++i) write_column(factor * Polynomial::monomial(ring_, monomials_[i]), matrix, i);
  }

  /// If the powers of `form` span the quotient: the solutions, from its minimal polynomial and each variable as a
  /// polynomial in it.
  [[nodiscard]] std::optional<std::vector<ExactPoint>> solve_by(const Polynomial& form,
                                                                const std::vector<std::size_t>& variables) const {
    const long count = std::ssize(variables);
    const auto dimension = static_cast<double>(size());
    const FractionMatrix multiplication(size(), size());
    write_multiplication(form, multiplication);
    FractionMatrix powers(size(), size());
    FractionMatrix targets(size(), count + 1);
    FractionMatrix current(size(), 1);
    FractionMatrix next(size(), 1);
    fmpq_one(current.at(0, 0));
    for (long k = 0; k < size(); ++k) {
      for (long row = 0; row < size(); ++row) fmpq_set(powers.at(row, k), current.at(row, 0));
      ring_->budget()->spend(2 * dimension * dimension * (4 + product_cost(multiplication.bits() + current.bits())));
      fmpq_mat_mul(next.flint, multiplication.flint, current.flint);
      fmpq_mat_swap(next.flint, current.flint);
    }
    for (long row = 0; row < size(); ++row) fmpq_set(targets.at(row, count), current.at(row, 0));
    for (long i = 0; i < count; ++i) write_column(Polynomial::variable(ring_, variables[i]), targets, i);
    ring_->budget()->spend(dimension * dimension * dimension * static_cast<double>(count + 1) *
                           product_cost(powers.bits()));
    FractionMatrix solution(size(), count + 1);
    if (fmpq_mat_solve(solution.flint, powers.flint, targets.flint) == 0) return std::nullopt;

    const auto column = [&](long index) {
      Univariate polynomial;
      for (long k = size() - 1; k >= 0; --k) fmpq_poly_set_coeff_fmpq(polynomial, k, solution.at(k, index));
      return polynomial;
    };
    Univariate minimal = column(count);
    fmpq_poly_set_coeff_si(minimal, size(), -1);
    std::vector<Univariate> coordinates(ring_->size());
    for (long i = 0; i < count; ++i) coordinates[variables[i]] = column(i);
    return points_at_real_roots(minimal, coordinates, ring_->budget());
  }

  /// The polynomial in `variable` alone that has each of its values once.
  [[nodiscard]] Polynomial simple_eliminant(std::size_t variable) const {
    const Polynomial x = Polynomial::variable(ring_, variable);
    const FractionMatrix multiplication(size(), size());
    write_multiplication(x, multiplication);
    const auto dimension = static_cast<double>(size());
    ring_->budget()->spend(std::pow(dimension, 4) * (1 + multiplication.bits() / 64));
    Univariate characteristic;
    fmpq_mat_charpoly(characteristic, multiplication.flint);
    Polynomial eliminant(ring_, 0);
    for (long k = size(); k >= 0; --k) {
      Owned<fmpq> coefficient;
      fmpq_poly_get_coeff_fmpq(coefficient, characteristic, k);
      eliminant = eliminant * x + Polynomial(ring_, to_rational(coefficient));
    }
    return eliminant.divided_by(eliminant.gcd(eliminant.derivative(variable))).value_or(eliminant);
  }

 private:
  const RingPointer& ring_;
  const std::vector<Polynomial>& basis_;
  std::vector<Exponents> monomials_;
  std::map<Exponents, long> positions_;
};

/// Σ stepⁱ·xᵢ. Only finitely many steps give two solutions the same value.
Polynomial linear_form(const RingPointer& ring, const std::vector<std::size_t>& variables, long step) {
  Polynomial form(ring, 0);
  for (const std::size_t variable : variables) form = form * step + Polynomial::variable(ring, variable);
  return form;
}

}  // namespace

std::vector<ExactPoint> real_solutions(const RingPointer& ring, std::vector<Polynomial> basis,
                                       const std::vector<std::size_t>& variables) {
  if (!basis.empty() && basis[0].is_constant()) return {};
  if (variables.empty()) return {ExactPoint(ring->size())};
  for (long step = 2;; ++step) {
    const Quotient quotient(ring, basis, variables);
    if (auto points = quotient.solve_by(linear_form(ring, variables, step), variables)) return std::move(*points);
    if (step != 3) continue;
    // No form serves at some multiple solutions. These polynomials make them all simple (Seidenberg).
    std::vector<Polynomial> radical = basis;
    for (const std::size_t variable : variables) radical.push_back(quotient.simple_eliminant(variable));
    basis = groebner_basis(radical);
  }
}

std::vector<Algebraic> real_roots(const Polynomial& polynomial, std::size_t variable) {
  Univariate dense;
  for (std::size_t term = 0; term < polynomial.size(); ++term) {
    const Rational coefficient = polynomial.coefficient(term);
    const fmpq value = view(coefficient);
    fmpq_poly_set_coeff_fmpq(dense, polynomial.exponents(term)[variable], &value);
  }
  std::vector<Univariate> itself(1);
  fmpq_poly_set_coeff_si(itself[0], 1, 1);
  std::vector<Algebraic> roots;
  for (const auto& point : points_at_real_roots(dense, itself, polynomial.ring()->budget())) roots.push_back(point[0]);
  return roots;
}

}  // namespace rxn
