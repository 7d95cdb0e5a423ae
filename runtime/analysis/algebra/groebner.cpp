#include "runtime/analysis/algebra/groebner.hpp"

#include <algorithm>
#include <numeric>

namespace rxn {
namespace {

Exponents least_common_multiple(Exponents a, const Exponents& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] = std::max(a[i], b[i]);
  return a;
}

long degree_of(const Exponents& exponents) { return std::reduce(exponents.begin(), exponents.end()); }

/// In graded reverse lexicographic order.
bool precedes(const Exponents& a, const Exponents& b) {
  if (degree_of(a) != degree_of(b)) return degree_of(a) < degree_of(b);
  return std::lexicographical_compare(b.rbegin(), b.rend(), a.rbegin(), a.rend());
}

class Buchberger {
 public:
  std::vector<Polynomial> run(const std::vector<Polynomial>& equations) {
    for (const Polynomial& equation : equations) insert(equation);
    while (!pairs_.empty()) {
      const auto next = std::ranges::min_element(pairs_, precedes, &Pair::multiple);
      const Pair pair = std::move(*next);
      pairs_.erase(next);
      insert(scaled(pair.first, pair.multiple) - scaled(pair.second, pair.multiple));
    }
    reduce_tails();
    return basis_without(all_.size());
  }

 private:
  struct Pair {
    std::size_t first, second;
    Exponents multiple;
  };

  [[nodiscard]] Polynomial scaled(std::size_t index, Exponents leading) const {
    for (std::size_t i = 0; i < leading.size(); ++i) leading[i] -= leads_[index][i];
    return all_[index] * Polynomial::monomial(all_[index].ring(), leading) * (1 / all_[index].coefficient(0));
  }

  [[nodiscard]] std::vector<Polynomial> basis_without(std::size_t left_out) const {
    std::vector<Polynomial> basis;
    for (const std::size_t index : active_) {
      if (index != left_out) basis.push_back(all_[index]);
    }
    return basis;
  }

  void reduce_tails() {
    for (const std::size_t index : active_) reduce_tail(index);
  }

  void reduce_tail(std::size_t index) { all_[index] = all_[index].remainder(basis_without(index)).primitive(); }

  void insert(const Polynomial& candidate) {
    const Polynomial polynomial = candidate.remainder(basis_without(all_.size())).primitive();
    if (polynomial.is_zero()) return;
    const std::size_t added = all_.size();
    all_.push_back(polynomial);
    leads_.push_back(polynomial.exponents(0));
    polynomial.ring()->budget()->spend(
        static_cast<double>((pairs_.size() + active_.size() * active_.size()) * leads_[added].size()));
    update_pairs(added);
    std::erase_if(active_, [&](std::size_t index) { return divides(leads_[added], leads_[index]); });
    active_.insert(std::ranges::upper_bound(active_, leads_[added], precedes, [&](std::size_t i) { return leads_[i]; }),
                   added);
    // Keeping the basis reduced keeps its coefficients short.
    for (const std::size_t index : active_) {
      if (precedes(leads_[added], leads_[index])) reduce_tail(index);
    }
  }

  void update_pairs(std::size_t added) {
    const Exponents& lead = leads_[added];
    std::erase_if(pairs_, [&](const Pair& pair) {
      return divides(lead, pair.multiple) && least_common_multiple(leads_[pair.first], lead) != pair.multiple &&
             least_common_multiple(leads_[pair.second], lead) != pair.multiple;
    });
    const auto is_coprime = [&](const Pair& pair) {
      return degree_of(pair.multiple) == degree_of(lead) + degree_of(leads_[pair.first]);
    };
    std::vector<Pair> fresh;
    for (const std::size_t index : active_) fresh.push_back({index, added, least_common_multiple(leads_[index], lead)});
    std::vector<Pair> kept;
    while (!fresh.empty()) {
      const Pair pair = std::move(fresh.back());
      fresh.pop_back();
      const auto covers = [&](const Pair& other) { return divides(other.multiple, pair.multiple); };
      if (is_coprime(pair) || (std::ranges::none_of(fresh, covers) && std::ranges::none_of(kept, covers)))
        kept.push_back(pair);
    }
    std::ranges::remove_copy_if(kept, std::back_inserter(pairs_), is_coprime);
  }

  std::vector<Polynomial> all_;
  std::vector<Exponents> leads_;
  /// In ascending order of their leading terms.
  std::vector<std::size_t> active_;
  std::vector<Pair> pairs_;
};

}  // namespace

bool divides(const Exponents& divisor, const Exponents& multiple) {
  return std::ranges::equal(divisor, multiple, std::less_equal());
}

std::vector<Polynomial> groebner_basis(const std::vector<Polynomial>& equations) { return Buchberger().run(equations); }

std::vector<std::size_t> free_variables(const std::vector<Polynomial>& basis,
                                        const std::vector<std::size_t>& variables) {
  if (basis.empty()) return variables;
  std::vector<std::size_t> found;
  Exponents allowed(basis[0].ring()->size());
  for (auto variable = variables.rbegin(); variable != variables.rend(); ++variable) {
    allowed[*variable] = std::numeric_limits<long>::max();
    if (std::ranges::any_of(basis,
                            [&](const Polynomial& polynomial) { return divides(polynomial.exponents(0), allowed); })) {
      allowed[*variable] = 0;
    } else {
      found.push_back(*variable);
    }
  }
  return found;
}

}  // namespace rxn
