#include "runtime/output/report/special_point_phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/support/decimal.hpp"
#include "runtime/analysis/stability/stability.hpp"

namespace rxn::phrases {
namespace {

using PointKind = SpecialPoint::Kind;

std::string_view adjective(const BranchPoint& arm) { return name_of(arm.stability); }

std::string with_article(std::string_view words) { return fmt::format("{} {}", words[0] == 'u' ? "an" : "a", words); }

class PointWriter {
 public:
  PointWriter(const Model& model, const Bifurcation& diagram, const SpecialPoint& point, const Prose& prose)
      : model_(model), diagram_(diagram), point_(point), prose_(prose) {}

  [[nodiscard]] std::string sentence() const {
    const std::string value = threshold();
    if (point_.kind == PointKind::infinity) return fmt::format("At {} {}.", value, at_infinity());
    const std::string after = point_.kind == PointKind::fold || point_.kind == PointKind::hopf ? "" : fates();
    return fmt::format("At {} {}, at {}{}.", value, event(), place(), after);
  }

 private:
  [[nodiscard]] const Expr& symbol(std::size_t species) const { return model_.species[species].symbol; }
  [[nodiscard]] bool is_above(const BranchPoint& arm) const { return arm.value > point_.value; }
  [[nodiscard]] bool goes_through(const Passage& arms) const { return is_above(arms.front()) != is_above(arms.back()); }
  [[nodiscard]] bool is_alone() const { return point_.passages.size() == 1; }

  [[nodiscard]] double located(std::size_t species) const {
    return diagram_.is_zero_at(point_, species) ? 0 : rounded_to_digits(point_.state[species], 7);
  }

  /// "h = r·K/4 = 10"
  [[nodiscard]] std::string threshold() const {
    std::vector markups{prose_.markup(diagram_.parameter), cut_markup(point_.value, prose_)};
    std::vector<std::string> fixed;
    for (const auto& [exponent, value] : point_.fixed)
      fixed.push_back(prose_.equality({prose_.markup(exponent), prose_.number_markup(value)}));
    const std::string needs = fixed.empty() ? "" : " (for " + join_words(fixed) + ")";
    if (point_.condition) {
      Expr gains, losses;
      for (const Expr& term : point_.condition->terms())
        term.value().sign() > 0 ? gains = gains + term : losses = losses - term;
      return fmt::format("{}, where {}{},", prose_.equality(markups),
                         prose_.equality({prose_.markup(gains), prose_.markup(losses)}), needs);
    }
    if (!point_.formula || point_.formula->is(Kind::number)) return prose_.equality(markups);
    markups.insert(markups.begin() + 1, prose_.markup(*point_.formula));
    return prose_.equality(markups) + needs;
  }

  [[nodiscard]] std::string branch_point_name() const {
    if (point_.form == SpecialPoint::Form::unknown) return "branch point";
    const auto sort = static_cast<std::size_t>(point_.criticality);
    if (point_.form == SpecialPoint::Form::pitchfork)
      return std::array{"pitchfork", "supercritical pitchfork", "subcritical pitchfork"}[sort];
    return std::array{"transcritical bifurcation", "transcritical bifurcation, forward or supercritical",
                      "transcritical bifurcation, backward or subcritical"}[sort];
  }

  [[nodiscard]] std::string place() const {
    constexpr std::size_t most_species_named = 6;
    std::vector<std::string> parts;
    for (const std::size_t i : std::span(diagram_.species).first(std::min(diagram_.species.size(), most_species_named)))
      parts.push_back(prose_.equality({prose_.markup(symbol(i)), prose_.number_markup(located(i))}));
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  [[nodiscard]] std::string event() const {
    const bool has_arms = !point_.passages.empty() && point_.passages[0].size() == 2;
    switch (point_.kind) {
      case PointKind::fold:
        return has_arms ? pair(point_.passages[0], "") + " (a fold)" : "a branch turns back (a fold)";
      case PointKind::hopf:
        return has_arms ? hopf(point_.passages[0]) : "a pair of eigenvalues crosses the imaginary axis (a Hopf point)";
      case PointKind::branch:
        return point_.passages.size() > 1 ? "branches meet (a " + branch_point_name() + ")"
                                          : "an eigenvalue passes through zero (a branch point)";
      case PointKind::zero_amount: return prose_.math(symbol(point_.species)) + " reaches zero";
      default: return "a rate changes its formula (a corner)";
    }
  }

  /// Two arms on one side of the value.
  [[nodiscard]] std::string pair(const Passage& arms, const std::string& which) const {
    const auto [first, second] =
        std::minmax(arms[0], arms[1], [](auto& a, auto& b) { return a.stability < b.stability; });
    const std::string subject =
        first.stability == second.stability
            ? fmt::format("two {} equilibria", adjective(first))
            : fmt::format("{} and {} equilibrium", with_article(adjective(first)), with_article(adjective(second)));
    return fmt::format("{}{} {}", subject, which, is_above(first) ? "appear together" : "meet and vanish");
  }

  [[nodiscard]] std::string hopf(const Passage& arms) const {
    const bool stable_below = arms[0].stability == Stability::stable;
    const bool stable_above = arms[1].stability == Stability::stable;
    const std::string period = prose_.number(point_.period);
    const std::string_view sort = std::array{"Hopf point, of undecided sort", "supercritical Hopf point",
                                             "subcritical Hopf point"}[static_cast<std::size_t>(point_.criticality)];
    if (!stable_below && !stable_above)
      return "a pair of eigenvalues crosses the imaginary axis, and the equilibrium stays unstable (a Hopf point)";
    if (point_.criticality == SpecialPoint::Criticality::supercritical) {
      return stable_below
                 ? fmt::format(
                       "the equilibrium gives way to oscillations, which start small and with a period of {} (a {})",
                       period, sort)
                 : fmt::format("oscillations with a period of {} shrink away into a stable equilibrium (a {})", period,
                               sort);
    }
    const bool is_subcritical = point_.criticality == SpecialPoint::Criticality::subcritical;
    if (diagram_.obstacle == Bifurcation::Obstacle::delays) {
      return fmt::format("the equilibrium {} oscillations with a period of {} (a {})",
                         stable_below ? "loses its stability to" : "becomes stable, and damps", period, sort);
    }
    return fmt::format("the equilibrium {}{} (a {})",
                       stable_below ? "loses its stability to growing oscillations" : "becomes stable",
                       is_subcritical ? ", with no small stable cycle on its unstable side" : "", sort);
  }

  [[nodiscard]] std::string at_infinity() const {
    const BranchPoint& arm = point_.passages[0][0];
    return fmt::format("{} equilibrium {} {}infinity in {}", with_article(adjective(arm)),
                       is_above(arm) ? "comes in from" : "runs off to",
                       point_.state[point_.species] < 0 ? "minus " : "", prose_.math(symbol(point_.species)));
  }

  [[nodiscard]] bool keeps(const Passage& passage, std::size_t species) const {
    const double level = located(species);
    return std::ranges::all_of(passage, [&](const BranchPoint& arm) {
      return level == 0 ? arm.state[species] == 0 : std::abs(arm.state[species] / level - 1) < 1e-6;
    });
  }

  /// The species that tells the branches apart: one that stays put on just one of them, and best of all at zero.
  [[nodiscard]] std::optional<std::size_t> telling_species() const {
    std::optional<std::size_t> best;
    for (const std::size_t i : diagram_.species) {
      const auto kept = std::ranges::count_if(point_.passages, [&](const Passage& each) { return keeps(each, i); });
      if (kept == 1 && (!best || (located(i) == 0 && located(*best) != 0))) best = i;
    }
    return best;
  }

  /// " with I = 0", " with I > 0", or else by a point of the branch.
  [[nodiscard]] std::string which(const Passage& passage) const {
    if (is_alone() || (point_.kind == PointKind::corner && passage.size() == 1)) return "";
    if (const auto species = telling_species()) {
      const auto larger = static_cast<std::size_t>(std::ranges::count_if(
          passage, [&](const BranchPoint& arm) { return arm.state[*species] > located(*species); }));
      const std::string_view relation = larger == 0 ? " < " : (larger == passage.size() ? " > " : " != ");
      return " with " + prose_.inline_math(prose_.markup(symbol(*species)) +
                                           prose_.notation.sign(keeps(passage, *species) ? " = " : relation) +
                                           prose_.number_markup(located(*species)));
    }
    if (std::ranges::count_if(point_.passages, [&](const Passage& each) { return goes_through(each); }) < 2) return "";
    const BranchPoint& arm = passage.back();
    const std::size_t species = std::ranges::max(diagram_.species, {}, [&](std::size_t i) {
      const BranchPoint& a = point_.passages[0].back();
      const BranchPoint& b = point_.passages[1].back();
      const auto slope = [&](const BranchPoint& at) {
        return (at.state[i] - point_.state[i]) / (at.value - point_.value);
      };
      return std::abs(slope(a) - slope(b)) / (std::abs(a.state[i]) + std::abs(b.state[i]) + 1e-300);
    });
    return fmt::format(" on the branch through {}, {}",
                       prose_.equality({prose_.markup(diagram_.parameter), prose_.number_markup(arm.value)}),
                       prose_.equality({prose_.markup(symbol(species)), prose_.number_markup(arm.state[species])}));
  }

  [[nodiscard]] std::string fate(const Passage& arms) const {
    if (arms.size() == 1)
      return fmt::format("{} equilibrium{} {}", with_article(adjective(arms[0])), which(arms),
                         is_above(arms[0]) ? "appears" : "vanishes");
    if (!goes_through(arms)) return pair(arms, which(arms));
    std::string change =
        fmt::format("{} {}", arms[0].stability == arms[1].stability ? "stays" : "becomes", adjective(arms[1]));
    if (arms[0].stability == Stability::stable && arms[1].stability == Stability::unstable)
      change = "loses its stability";
    if (arms[0].stability == Stability::unstable && arms[1].stability == Stability::stable) change = "gains stability";
    return fmt::format("the equilibrium{} {}", which(arms), change);
  }

  /// Those that go on through the point come first, and those that appear last.
  [[nodiscard]] std::string fates() const {
    std::multimap<int, std::string> parts;
    for (const Passage& arms : point_.passages) {
      const int order = goes_through(arms) ? 0 : (is_above(arms.front()) ? 4 : 2);
      parts.emplace(order + (arms.front().stability == Stability::stable ? 0 : 1), fate(arms));
    }
    std::string text;
    for (const auto& [order, part] : parts) text += (text.empty() ? ": " : ", and ") + part;
    return text;
  }

  const Model& model_;
  const Bifurcation& diagram_;
  const SpecialPoint& point_;
  const Prose& prose_;
};

}  // namespace

std::string cut_markup(double value, const Prose& prose) {
  constexpr int located_digits = 7;
  // Without what is left of bisection in the last digits.
  return prose.number_markup(rounded_to_digits(value, located_digits + 2), located_digits);
}

std::string special_point(const Model& model, const Bifurcation& diagram, const SpecialPoint& point,
                          const Prose& prose) {
  return PointWriter(model, diagram, point, prose).sentence();
}

}  // namespace rxn::phrases
