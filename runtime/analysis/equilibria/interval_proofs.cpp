#include "runtime/analysis/equilibria/interval_proofs.hpp"

#include <deque>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/algebra/matrices.hpp"
#include "runtime/analysis/stability/stability.hpp"

namespace rxn {
namespace {

/// A function that is zero at an equilibrium, at least where `divisor` is not.
struct Test {
  Expr function;
  std::optional<std::size_t> divisor;
};

/// Dividing by a species takes out a root at zero, and lets the leading term win at infinity.
std::vector<Test> exclusion_tests(const Dynamics& dynamics, const std::vector<Expr>& residuals) {
  std::vector<Test> tests;
  for (const Expr& residual : residuals) {
    tests.push_back({residual, {}});
    for (const std::size_t species : dynamics.coordinates.active) {
      const Expr& symbol = dynamics.model.species[species].symbol;
      for (int degree = 1; degree <= 3 && contains(residual, symbol); ++degree)
        tests.push_back({expand(residual / power(symbol, degree)), species});
    }
  }
  return tests;
}

/// Wide ranges are cut by orders of magnitude.
double cut_point(Interval range, double scale) {
  if (range.low < 0 && range.high > 0 && std::isinf(range.width()))
    return range.high == Interval::infinity ? scale / 3 : -scale / 3;
  if (range.high <= 0) return -cut_point(-range, scale);
  if (std::isinf(range.high)) return std::max(4 * range.low, scale);
  return range.low > 0 && range.high > 16 * range.low ? std::sqrt(range.low) * std::sqrt(range.high) : range.middle();
}

/// What is far from the species' scale counts for less.
double apparent_width(Interval range, double scale) {
  const double nearest = range.contains(0) ? 0 : std::min(std::abs(range.low), std::abs(range.high));
  return std::isinf(range.width()) ? scale / (scale + nearest)
                                   : range.width() / (scale + range.magnitude()) / (1 + nearest / scale);
}

/// Every state, with one turn of each angle. That turn ends just past π, where an equilibrium often is.
Box search_region(const Dynamics& dynamics, const std::vector<Angle>& angles, const std::vector<Box>& equilibria) {
  Box region = dynamics.state_space();
  for (std::size_t i = 0; i < region.size(); ++i) {
    if (dynamics.sinks[i]) region[i] = 0;
  }
  for (const Angle& angle : angles) {
    double shift = angle.turn / 1000;
    for (const Box& known : equilibria) shift = std::min(shift, (known[angle.species].low + angle.turn / 2) / 2);
    region[angle.species] = Interval(-0.5, 0.5) * angle.turn + shift;
  }
  return region;
}

}  // namespace

Expr at_zero(const Expr& expr, const std::vector<bool>& zero) {
  return replace(expr, [&](const Expr& part) {
    return part.is(Role::species) && zero[part.index()] ? std::optional<Expr>(0) : std::nullopt;
  });
}

const SquareSystem& IntervalProver::square(std::vector<bool> zero) {
  const auto [entry, added] = squares_.try_emplace(zero);
  if (!added) return entry->second;
  const std::vector<std::size_t>& active = dynamics_.coordinates.active;
  const std::vector<Expr> residuals = dynamics_.residuals(zero);
  SquareSystem system;
  for (std::size_t k = 0; k < active.size(); ++k) {
    const Expr residual = at_zero(residuals[k], zero);
    if (!zero[active[k]]) {
      system.species.push_back(active[k]);
      system.residuals.push_back(residual);
    } else if (!residual.is_zero() || !at_zero(dynamics_.rates[active[k]], zero).is_zero()) {
      zero[active[k]] = false;
      return entry->second = square(std::move(zero));
    }
  }
  for (const Expr& residual : system.residuals) {
    auto& row = system.slopes.emplace_back();
    for (const std::size_t species : system.species)
      row.push_back(derivative(residual, dynamics_.model.species[species].symbol));
  }
  return entry->second = std::move(system);
}

// K = m − Y·f(m) + (I − Y·J(box))·(box − m) holds every root in the box, for any matrix Y and any m in the box.
std::optional<IntervalProver::Image> IntervalProver::krawczyk(const SquareSystem& square, const Box& box) {
  if (!std::ranges::all_of(square.residuals, [&](const Expr& residual) { return is_smooth_over(residual, box); }))
    return std::nullopt;
  const Matrix<Interval> slopes =
      map_entries(square.slopes, [&](const Expr& slope) { return enclose(slope, {{}, box}); });
  const auto inverse = dense::inverse(map_entries(slopes, [](Interval slope) { return slope.middle(); }));
  if (!inverse) return std::nullopt;
  Box middle;
  for (const Interval range : box) middle.emplace_back(range.middle());
  std::vector<Interval> residuals;
  for (const Expr& residual : square.residuals) residuals.push_back(enclose(residual, {{}, middle}));
  Image image{box, true};
  for (std::size_t i = 0; i < square.species.size(); ++i) {
    Interval step;
    Interval spread;
    for (std::size_t j = 0; j < square.species.size(); ++j) {
      Interval defect = i == j ? 1 : 0;
      for (std::size_t k = 0; k < square.species.size(); ++k) {
        if (!slopes[k][j].is_zero()) defect = defect - (*inverse)[i][k] * slopes[k][j];
      }
      step = step + (*inverse)[i][j] * residuals[j];
      spread = spread + defect * (box[square.species[j]] - middle[square.species[j]]);
    }
    const std::size_t species = square.species[i];
    image.box[species] = middle[species] - step + spread;
    image.is_contraction = image.is_contraction && spread.magnitude() < 0.49 * box[species].width();
  }
  return image;
}

const SquareSystem& IntervalProver::system_near(const std::vector<double>& guess) {
  std::vector<bool> zero;
  for (std::size_t i = 0; i < guess.size(); ++i) zero.push_back(guess[i] == 0 && !dynamics_.sinks[i]);
  return square(std::move(zero));
}

std::optional<Box> IntervalProver::verify(const std::vector<double>& guess) {
  const SquareSystem& square = system_near(guess);
  double largest = 1e-300;
  for (const std::size_t species : square.species) largest = std::max(largest, std::abs(guess[species]));
  for (const double radius : {1e-13, 1e-10, 1e-7}) {
    Box box(guess.size());
    for (const std::size_t i : square.species)
      box[i] = guess[i] + Interval(-radius, radius) * (guess[i] == 0 ? largest : std::abs(guess[i]));
    const auto image = krawczyk(square, box);
    const auto is_inside = [&](std::size_t i) {
      const bool may_be_negative = dynamics_.model.species[i].is_amount && image->box[i].low < 0;
      return image->box[i].low > box[i].low && image->box[i].high < box[i].high && !may_be_negative;
    };
    if (image && std::ranges::all_of(square.species, is_inside)) return image->box;
  }
  return std::nullopt;
}

Box IntervalProver::isolating_box(const SquareSystem& square, const Box& equilibrium) const {
  double largest = 0;
  for (const std::size_t i : square.species)
    largest = std::max({largest, equilibrium[i].magnitude(), std::abs(dynamics_.values.start[i])});
  for (double radius = 0.25; radius > 1e-12; radius /= 4) {
    Box box = equilibrium;
    for (const std::size_t i : square.species) {
      const double size = equilibrium[i].contains(0) ? (largest > 0 ? largest : 1) : equilibrium[i].magnitude();
      box[i] = box[i] + Interval(-radius, radius) * size;
      if (dynamics_.model.species[i].is_amount) box[i].low = std::max(box[i].low, 0.0);
    }
    if (const auto image = krawczyk(square, box); image && image->is_contraction) return box;
  }
  return equilibrium;
}

std::vector<Box> IntervalProver::isolating_boxes(const Box& equilibrium) {
  std::vector<double> state;
  for (const Interval range : equilibrium) state.push_back(range.magnitude());
  const SquareSystem& own = system_near(state);
  const SquareSystem& whole = square(std::vector<bool>(state.size()));
  std::vector<Box> boxes{isolating_box(own, equilibrium)};
  if (own.species != whole.species) boxes.push_back(isolating_box(whole, equilibrium));
  return boxes;
}

bool IntervalProver::are_all(std::vector<Box> equilibria, const std::vector<Angle>& angles, const Effort& effort,
                             const Examine& examine) {
  const SquareSystem& system = square(std::vector<bool>(dynamics_.sinks.size()));
  const std::vector<std::size_t>& species = system.species;
  constexpr std::size_t most_species = 4;
  if (species.empty() || species.size() > most_species) return false;
  const std::vector<Test> tests = exclusion_tests(dynamics_, system.residuals);
  std::vector<Box> isolated;
  std::vector<double> scales(dynamics_.sinks.size(), 0);
  for (const Box& equilibrium : equilibria) {
    isolated.push_back(isolating_box(system, equilibrium));
    for (const std::size_t i : species) scales[i] = std::max(scales[i], 1.7 * equilibrium[i].magnitude());
  }
  std::ranges::replace(scales, 0.0, 1.0);

  const auto holds = [&](const Box& outer, const Box& inner) {
    return std::ranges::all_of(species, [&](std::size_t i) { return outer[i].contains(inner[i]); });
  };
  const auto is_isolated = [&](const Box& box) {
    return std::ranges::any_of(isolated, [&](const Box& around) { return holds(around, box); });
  };
  const auto is_ruled_out = [&](const Box& box) {
    const auto fails = [&](const Test& test) {
      return !(test.divisor && box[*test.divisor].contains(0)) && !enclose(test.function, {{}, box}).contains(0);
    };
    if (is_isolated(box) || std::ranges::any_of(tests, fails)) return true;
    const auto image = krawczyk(system, box);
    if (!image) return false;
    const auto misses = [&](std::size_t i) {
      return image->box[i].low > box[i].high || image->box[i].high < box[i].low;
    };
    const auto is_within = [&](const Box& known) { return holds(box, known); };
    return std::ranges::any_of(species, misses) || is_isolated(image->box) ||
           (image->is_contraction && std::ranges::any_of(equilibria, is_within));
  };
  double parts = 10;
  for (const Test& test : tests) parts += static_cast<double>(test.function.size());
  double boxes_left = 1e6 * effort.factor / parts;
  int examinations_left = 100;
  // Breadth first, so that the work is not all spent far out at infinity.
  for (std::deque<Box> pending{search_region(dynamics_, angles, equilibria)}; !pending.empty(); pending.pop_front()) {
    Box& box = pending.front();
    if (is_ruled_out(box)) continue;
    const std::size_t widest =
        std::ranges::max(species, {}, [&](std::size_t i) { return apparent_width(box[i], scales[i]); });
    constexpr double small = 0.01;
    const auto is_small = [&](std::size_t i) { return box[i].width() < small * (scales[i] + box[i].magnitude()); };
    if (std::ranges::all_of(species, is_small) && examinations_left-- > 0) {
      std::vector<double> middle;
      for (const Interval range : box) middle.push_back(range.middle());
      if (const auto found = examine(middle))
        isolated.push_back(isolating_box(system, equilibria.emplace_back(*found)));
    }
    const double cut = cut_point(box[widest], scales[widest]);
    if (--boxes_left < 0 || !(cut > box[widest].low && cut < box[widest].high)) return false;
    pending.push_back(box);
    pending.back()[widest].high = box[widest].low = cut;
    pending.push_back(box);
  }
  return true;
}

}  // namespace rxn
