#include "runtime/analysis/fit/identifiability.hpp"

#include "runtime/analysis/algebra/dense.hpp"

namespace rxn {
namespace {

/// A share of a unit vector below this is taken for rounding.
constexpr double faint_share = 1e-3;

/// The directions in which no measurement changes, in coordinates that give each unknown the same effect. So a weak
/// unknown is not mistaken for one without any.
struct NullSpace {
  explicit NullSpace(const Score& score) : size(score.at.size()), projector(size, std::vector<double>(size)) {
    // The runs' errors are far smaller, and a direction that is merely weak is far larger.
    constexpr double flat = 1e-13, no_effect = 1e-20;
    double strongest = 0;
    for (std::size_t j = 0; j < size; ++j) strongest = std::max(strongest, score.information[j][j]);
    for (std::size_t j = 0; j < size; ++j) {
      const double own = score.information[j][j];
      effects.push_back(own > no_effect * strongest ? std::sqrt(own) : Interval::infinity);
    }
    Matrix<double> scaled = score.information;
    for (std::size_t a = 0; a < size; ++a) {
      for (std::size_t b = 0; b < size; ++b) scaled[a][b] = scaled[a][b] / effects[a] / effects[b];
    }
    const auto [curvatures, axes] = dense::symmetric_eigensystem(scaled);
    for (std::size_t k = 0; k < size && curvatures[k] < flat; ++k, ++dimension) {
      for (std::size_t a = 0; a < size; ++a) {
        for (std::size_t b = 0; b < size; ++b) projector[a][b] += axes[k][a] * axes[k][b];
      }
    }
  }

  [[nodiscard]] bool links(std::size_t a, std::size_t b) const {
    return std::abs(projector[a][b]) > faint_share * faint_share;
  }

  std::size_t size, dimension = 0;
  std::vector<double> effects;
  Matrix<double> projector;
};

/// The reduced row echelon form of the gradients that are normal to the null space, in the same coordinates.
Matrix<double> fixed_gradients(const NullSpace& space, const std::vector<std::size_t>& members) {
  Matrix<double> rows = submatrix(space.projector, members);
  for (std::size_t a = 0; a < rows.size(); ++a) rows[a][a] -= 1;
  std::size_t rank = 0;
  for (std::size_t column = 0; column < members.size() && rank < rows.size(); ++column) {
    const auto rest = std::span(rows).subspan(rank);
    const auto pivot = std::ranges::max_element(rest, {}, [&](const auto& row) { return std::abs(row[column]); });
    if (std::abs((*pivot)[column]) < faint_share * faint_share) continue;
    std::swap(*pivot, rows[rank]);
    const double lead = rows[rank][column];
    for (double& entry : rows[rank]) entry /= lead;
    for (std::size_t other = 0; other < rows.size(); ++other) {
      const double multiple = other == rank ? 0 : rows[other][column];
      for (std::size_t b = 0; b < members.size(); ++b) rows[other][b] -= multiple * rows[rank][b];
    }
    ++rank;
  }
  rows.resize(rank);
  return rows;
}

/// Small whole numbers in the ratios of these.
std::optional<std::vector<int>> as_whole_ratios(const std::vector<double>& weights) {
  constexpr int largest = 4;
  const double lead = *std::ranges::find_if(weights, [](double weight) { return weight != 0; });
  for (int multiple = 1; multiple <= largest; ++multiple) {
    std::vector<int> whole;
    for (const double weight : weights) {
      const double ratio = multiple * weight / lead;
      const bool is_whole =
          std::abs(ratio - std::round(ratio)) <= 1e-5 * std::abs(ratio) && std::abs(ratio) <= largest + 1;
      if (is_whole) whole.push_back(static_cast<int>(std::round(ratio)));
    }
    if (whole.size() == weights.size()) return whole;
  }
  return std::nullopt;
}

/// The gradients of what the data fix, in the unknowns' own units.
Matrix<double> gradients_in_values(const Likelihood& likelihood, const Position& point, const NullSpace& space,
                                   const std::vector<std::size_t>& members) {
  const std::vector<double> units = likelihood.units(likelihood.values(point));
  Matrix<double> rows = fixed_gradients(space, members);
  for (std::vector<double>& row : rows) {
    for (std::size_t a = 0; a < row.size(); ++a)
      row[a] =
          std::abs(row[a]) < faint_share * faint_share ? 0 : row[a] * space.effects[members[a]] / units[members[a]];
  }
  return rows;
}

/// A product of powers has constant ratios in its logarithmic gradient, and a sum in its plain one.
std::optional<std::vector<int>> pattern_of(std::vector<double> gradient, const std::vector<double>& values,
                                           const std::vector<std::size_t>& members, bool is_product) {
  for (std::size_t a = 0; a < members.size() && is_product; ++a) {
    if (gradient[a] != 0 && values[members[a]] == 0) return std::nullopt;
    gradient[a] *= values[members[a]];
  }
  return as_whole_ratios(gradient);
}

Confounding::Combination combination_of(const FitProblem& problem, const std::vector<int>& pattern,
                                        const std::vector<double>& values, const std::vector<std::size_t>& members,
                                        bool is_product) {
  Confounding::Combination combination{is_product ? 1 : 0, is_product ? 1.0 : 0.0};
  for (std::size_t a = 0; a < members.size(); ++a) {
    const Expr symbol = Expr::symbol(Role::parameter, members[a], input_name(problem.unknowns[members[a]].symbol));
    auto& [formula, value] = combination;
    formula = is_product ? formula * power(symbol, pattern[a]) : formula + pattern[a] * symbol;
    value = is_product ? value * std::pow(values[members[a]], pattern[a]) : value + pattern[a] * values[members[a]];
  }
  return combination;
}

/// A point where nothing is special: beside the optimum, or at the natural sizes if the data see more there.
Score generic_score(const Likelihood& likelihood, const Score& optimum, const Stage& stage) {
  std::optional<Score> best;
  for (auto [point, shift] :
       {std::pair(optimum.at, 0.05), std::pair(likelihood.coordinates(likelihood.scales.values), 1.0)}) {
    constexpr double golden_angle = 2.4;
    for (std::size_t j = 0; j < point.size(); ++j) {
      const Interval box = likelihood.box[j];
      const double move = std::min(shift, box.width() / 2) * std::sin(1 + golden_angle * static_cast<double>(j));
      point[j] += box.contains(point[j] + move) ? move : -move;
    }
    Score score = likelihood.score(std::move(point), stage);
    if (score.is_finite() && !score.impossible && (!best || NullSpace(score).dimension < NullSpace(*best).dimension))
      best = std::move(score);
  }
  return best.value_or(optimum);
}

}  // namespace

std::vector<Confounding> find_confoundings(const Likelihood& likelihood, const Score& optimum, const Stage& stage) {
  const NullSpace here(optimum);
  std::vector<std::size_t> left;
  for (std::size_t j = 0; j < here.size; ++j) {
    if (here.links(j, j)) left.push_back(j);
  }
  if (left.empty()) return {};
  const Score generic = generic_score(likelihood, optimum, stage);
  const NullSpace there(generic);
  std::erase_if(left, [&](std::size_t j) { return !there.links(j, j); });
  const std::vector<double> values = likelihood.values(optimum.at);
  std::vector<Confounding> found;
  while (!left.empty()) {
    std::vector members{left.front()};
    for (std::size_t next = 0; next < members.size(); ++next) {
      for (const std::size_t j : left) {
        if (there.links(members[next], j) && std::ranges::count(members, j) == 0) members.push_back(j);
      }
    }
    std::ranges::sort(members);
    std::erase_if(left, [&](std::size_t j) { return std::ranges::binary_search(members, j); });
    const Matrix<double> rows = gradients_in_values(likelihood, generic.at, there, members);
    // The others that would make up for these are seen at the optimum.
    if (rows.size() == members.size()) continue;
    Confounding& group = found.emplace_back(Confounding{members, rows.size()});
    for (const std::vector<double>& row : rows) {
      for (const bool is_product : {true, false}) {
        const auto pattern = pattern_of(row, likelihood.values(generic.at), members, is_product);
        if (!pattern) continue;
        group.combinations.push_back(combination_of(likelihood.problem, *pattern, values, members, is_product));
        break;
      }
    }
  }
  return found;
}

}  // namespace rxn
