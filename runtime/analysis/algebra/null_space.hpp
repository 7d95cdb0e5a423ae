#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <utility>
#include <vector>

namespace rxn {

/// Without zeros. `Field` is Rational or Fraction.
template <class Field>
using SparseVector = std::map<std::size_t, Field>;

/// target += factor·source
template <class Field>
void add_multiple(SparseVector<Field>& target, const Field& factor, const SparseVector<Field>& source) {
  for (const auto& [index, value] : source) {
    const auto [entry, added] = target.emplace(index, factor * value);
    if (!added) entry->second = entry->second + factor * value;
    if (entry->second.is_zero()) target.erase(entry);
  }
}

/// Brings vectors to reduced echelon form. The pivot of each is its index of least `rank`; they come in that order.
template <class Field, class Rank>
std::vector<std::pair<std::size_t, SparseVector<Field>>> echelon_form(std::vector<SparseVector<Field>> vectors,
                                                                      Rank rank) {
  std::map<std::size_t, SparseVector<Field>> by_pivot;
  std::map<std::size_t, std::set<std::size_t>> users;
  for (SparseVector<Field>& vector : vectors) {
    for (const auto& [index, value] : by_pivot.empty() ? SparseVector<Field>() : vector) {
      if (const auto known = by_pivot.find(index); known != by_pivot.end()) add_multiple(vector, -value, known->second);
    }
    if (vector.empty()) continue;
    const auto [pivot, scale] =
        *std::ranges::min_element(vector, {}, [&](const auto& entry) { return rank(entry.first); });
    for (auto& [index, value] : vector) value = value / scale;
    std::set<std::size_t> changed{pivot};
    for (const std::size_t user : users[pivot]) {
      SparseVector<Field>& other = by_pivot[user];
      if (const auto entry = other.find(pivot); entry != other.end()) add_multiple(other, -entry->second, vector);
      changed.insert(user);
    }
    if (&vector != &vectors.back()) {
      for (const auto& [index, value] : vector) users[index].insert(changed.begin(), changed.end());
    }
    by_pivot.emplace(pivot, std::move(vector));
  }
  std::vector<std::pair<std::size_t, SparseVector<Field>>> rows(std::make_move_iterator(by_pivot.begin()),
                                                                std::make_move_iterator(by_pivot.end()));
  std::ranges::sort(rows, {}, [&](const auto& row) { return rank(row.first); });
  return rows;
}

/// The solutions of sparse homogeneous linear equations, which are taken one at a time. The work stays close to
/// linear for the equations of a reaction network.
template <class Field>
class NullSpace {
 public:
  NullSpace(std::size_t unknowns, const Field& one) : values_(unknowns), users_(unknowns) {
    for (std::size_t i = 0; i < unknowns; ++i) {
      values_[i].emplace(i, one);
      users_[i].push_back(i);
    }
  }

  void require_zero(const SparseVector<Field>& equation) {
    SparseVector<Field> in_free;
    for (const auto& [unknown, coefficient] : equation) add_multiple(in_free, coefficient, values_[unknown]);
    if (in_free.empty()) return;
    // Eliminating the unknown that fewest others are written in is what keeps a long chain from being quadratic.
    const auto [pivot, scale] = *std::min_element(in_free.rbegin(), in_free.rend(), [&](const auto& a, const auto& b) {
      return users_[a.first].size() < users_[b.first].size();
    });
    ++rank_;
    for (const std::size_t user : std::exchange(users_[pivot], {})) {
      const auto entry = values_[user].find(pivot);
      if (entry == values_[user].end()) continue;
      for (const auto& [other, coefficient] : in_free) {
        if (!values_[user].contains(other)) users_[other].push_back(user);
      }
      add_multiple(values_[user], -entry->second / scale, in_free);
    }
  }

  /// The number of independent equations so far.
  [[nodiscard]] std::size_t rank() const { return rank_; }

  [[nodiscard]] std::vector<SparseVector<Field>> basis() const {
    std::vector<SparseVector<Field>> vectors(values_.size());
    for (std::size_t unknown = 0; unknown < values_.size(); ++unknown) {
      for (const auto& [free, coefficient] : values_[unknown])
        vectors[free].emplace_hint(vectors[free].end(), unknown, coefficient);
    }
    std::erase_if(vectors, [](const auto& vector) { return vector.empty(); });
    return vectors;
  }

 private:
  /// Each unknown in terms of those that are still free.
  std::vector<SparseVector<Field>> values_;
  /// For a free unknown, those that may be written in terms of it.
  std::vector<std::vector<std::size_t>> users_;
  std::size_t rank_ = 0;
};

}  // namespace rxn
