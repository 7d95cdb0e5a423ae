#include "runtime/analysis/signomial/tableau.hpp"

namespace rxn::signomial {
namespace {

std::optional<int> direction_of(const Range& range) {
  if (range.may_be(Range::negative) && range.may_be(Range::positive)) return std::nullopt;
  return range.is_zero() ? 0 : (range.may_be(Range::positive) ? 1 : -1);
}

}  // namespace

Tableau::Tableau(const System& system, Budget& budget) : budget_(&budget) {
  for (const auto* rows : {&system.rows, &system.share_rows}) {
    for (Row row : *rows) {
      for (const Solved& solved : rows_) {
        if (const auto entry = row.find(solved.column); entry != row.end())
          add_multiple(row, -entry->second, solved.row);
      }
      if (row.empty()) continue;
      rows_.push_back({0, row, Sum({})});
      pivot(rows_.size() - 1, row.rbegin()->first);
    }
  }
}

void Tableau::pivot(std::size_t row, std::size_t column) {
  Solved& solved = rows_[row];
  const Rational scale = solved.row.at(column);
  for (auto& [other, coefficient] : solved.row) coefficient /= scale;
  solved.column = column;
  double units = 0;
  for (Solved& other : rows_) {
    const auto entry = other.row.find(column);
    if (entry == other.row.end()) continue;
    units += static_cast<double>(solved.row.size() + other.row.size()) *
             (10 + static_cast<double>(entry->second.bits() + other.row.begin()->second.bits()) / 8);
    if (&other != &solved) add_multiple(other.row, -entry->second, solved.row);
    other.sum = Sum(other.row);
  }
  budget_->spend(units);
}

bool Tableau::adapt(const Region& region) {
  std::vector<double> widths;
  for (std::size_t column = 0; column < region.size(); ++column) {
    constexpr double unbounded = 1e150;
    const Interval values = region[column].hull();
    widths.push_back(std::min(values.width() + epsilon * values.magnitude(), unbounded));
  }
  bool has_changed = false;
  constexpr int most_sweeps = 3;
  for (int sweep = 0, pivots = 1; sweep < most_sweeps && pivots > 0; ++sweep) {
    pivots = 0;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const auto width = [&](const Sum::Term& term) { return term.coefficient.least * widths[term.column]; };
      const Sum::Term widest = std::ranges::max(rows_[row].sum.terms, {}, width);
      const double own = widths[rows_[row].column];
      constexpr double worth_a_pivot = 3;
      if (!(width(widest) > worth_a_pivot * own) || std::isinf(region[rows_[row].column].hull().width())) continue;
      pivot(row, widest.column);
      ++pivots;
      has_changed = true;
    }
  }
  return has_changed;
}

std::vector<Sum> Tableau::sums() const {
  std::vector<Sum> sums;
  for (const Solved& solved : rows_) sums.push_back(solved.sum);
  return sums;
}

std::vector<Sum> Tableau::balances(const Region& region) const {
  std::vector<Sum> found;
  Tableau scratch = *this;
  std::vector<std::optional<int>> directions;
  for (const Range& range : region) directions.push_back(direction_of(range));
  scratch.add_balances(directions, found);
  for (std::size_t column = 0; column < region.size(); ++column) {
    if (std::isfinite(region[column].most)) directions[column] = 0;
  }
  scratch.add_balances(directions, found);
  return found;
}

// The dual simplex method with Bland's rule looks for a way to move all the one-way columns at once. A row that forbids
// it is a balance, by Farkas' lemma, and its columns are fixed from then on.
void Tableau::add_balances(std::vector<std::optional<int>> directions, std::vector<Sum>& found) {
  for (std::size_t left = 20 * rows_.size(); left > 0; --left) {
    std::optional<std::size_t> worst;
    int needed = 0;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      const auto& [column, exact, sum] = rows_[row];
      if (!directions[column] || (worst && rows_[*worst].column < column)) continue;
      // With every other column moved by one, this is how far the row's own is from doing so too.
      double excess = 0;
      double size = 0;
      for (const auto& [other, coefficient] : sum.terms) {
        excess += directions[other].value_or(0) * coefficient.high();
        size += std::abs(directions[other].value_or(0)) * coefficient.most;
      }
      const int direction = directions[column].value_or(0);
      if (std::abs(excess) <= 1e-12 * size || direction * excess < 0) continue;
      worst = row;
      needed = excess > 0 ? -1 : 1;
    }
    if (!worst) return;
    const Solved& solved = rows_[*worst];
    budget_->spend(static_cast<double>(rows_.size() * solved.row.size()) / 4);
    const auto helpful = std::ranges::find_if(solved.row, [&](const auto& entry) {
      const std::optional<int> direction = directions[entry.first];
      return !direction || *direction * entry.second.sign() == needed;
    });
    if (helpful != solved.row.end()) {
      pivot(*worst, helpful->first);
      continue;
    }
    found.push_back(solved.sum);
    for (const auto& [column, coefficient] : solved.row) directions[column] = 0;
  }
}

}  // namespace rxn::signomial
