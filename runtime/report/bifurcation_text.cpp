#include "runtime/report/bifurcation_text.hpp"

#include <fmt/format.h>

#include "runtime/analysis/names.hpp"

namespace rxn {
namespace {

constexpr int located_digits = 7;

std::string located(double value, const Bifurcation& diagram, const Prose& prose) {
  // What is left of a zero after bisection is not a digit.
  const double rounded =
      std::abs(value) < 1e-9 * diagram.range.width() ? 0 : std::strtod(fmt::format("{:.9e}", value).c_str(), nullptr);
  return prose.number_markup(rounded, located_digits);
}

std::string what_happens(const SpecialPoint& point, const Prose& prose) {
  const bool involves_stable = point.stable_below || point.stable_above;
  if (point.kind == SpecialPoint::Kind::fold) {
    return fmt::format("{} {} (a fold)",
                       involves_stable ? "a stable and an unstable equilibrium" : "two unstable equilibria",
                       point.side > 0 ? "appear together" : "meet and vanish");
  }
  if (point.kind == SpecialPoint::Kind::branch) {
    if (!involves_stable) return "an unstable equilibrium meets another branch (a branch point)";
    return fmt::format("an equilibrium meets another branch, and {} (a branch point)",
                       point.stable_below ? "loses its stability" : "becomes stable");
  }
  const std::string period = prose.number(point.period);
  const std::string_view sort = std::array{"Hopf point, of undecided sort", "supercritical Hopf point",
                                           "subcritical Hopf point"}[static_cast<std::size_t>(point.criticality)];
  if (!involves_stable) return fmt::format("an unstable equilibrium meets a cycle of period {} (a {})", period, sort);
  if (point.criticality == SpecialPoint::Criticality::supercritical) {
    return fmt::format(
        fmt::runtime(point.stable_below
                         ? "the equilibrium gives way to oscillations, which start small and with a period of {} (a {})"
                         : "oscillations with a period of {} shrink away into a stable equilibrium (a {})"),
        period, sort);
  }
  return fmt::format("the equilibrium {}{} (a {})",
                     point.stable_below ? "loses its stability to growing oscillations" : "becomes stable",
                     point.criticality == SpecialPoint::Criticality::subcritical
                         ? ", with no small stable cycle on its unstable side"
                         : "",
                     sort);
}

std::string census(const Bifurcation& diagram, Interval stretch) {
  const double value = std::lerp(stretch.low, stretch.high, 0.4871);
  std::array<std::size_t, 4> counts{};
  for (const auto& branch : diagram.branches) {
    for (std::size_t i = 1; i < branch.size(); ++i) {
      const Stability stability =
          branch[i].stability == Stability::undecided ? branch[i - 1].stability : branch[i].stability;
      if ((branch[i - 1].value < value) != (branch[i].value < value)) ++counts[static_cast<std::size_t>(stability)];
    }
  }
  std::vector<std::string> parts;
  std::size_t total = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] > 0) parts.push_back(fmt::format("{} {}", total = counts[i], name_of(static_cast<Stability>(i))));
  }
  const bool has_cycle = std::ranges::any_of(diagram.cycles, [&](const auto& family) {
    return Interval(family.front().value, family.back().value).contains(value);
  });
  return (parts.empty() ? "no isolated equilibrium"
                        : join_words(parts) + (total == 1 ? " equilibrium" : " equilibria")) +
         (has_cycle ? ", and a stable cycle" : "");
}

}  // namespace

std::vector<std::string> bifurcation_sentences(const Model& model, const Bifurcation& diagram, const Prose& prose) {
  const std::string parameter = prose.markup(diagram.parameter);
  std::vector<std::string> sentences;
  double from = diagram.range.low;
  const auto add_stretch = [&](double to) {
    if (to - from < 1e-9 * diagram.range.width()) return;
    sentences.push_back(fmt::format("From {} to {}: {}.", prose.inline_math(located(from, diagram, prose)),
                                    prose.inline_math(located(to, diagram, prose)), census(diagram, {from, to})));
    from = to;
  };
  for (const SpecialPoint& point : diagram.points) {
    add_stretch(point.value);
    constexpr std::size_t most_named = 6;
    std::vector<std::string> state;
    for (const std::size_t i : std::span(diagram.species).first(std::min(diagram.species.size(), most_named))) {
      const double value = std::abs(point.state[i]) < 1e-12 && !model.species[i].is_amount
                               ? 0
                               : std::strtod(fmt::format("{:.8e}", point.state[i]).c_str(), nullptr);
      state.push_back(prose.equality({prose.markup(model.species[i].symbol), prose.number_markup(value)}));
    }
    sentences.push_back(fmt::format("At {} {}, at {}.",
                                    prose.equality({parameter, located(point.value, diagram, prose)}),
                                    what_happens(point, prose), fmt::join(state, ", ")));
  }
  add_stretch(diagram.range.high);
  sentences.emplace_back(
      diagram.is_exhaustive
          ? "Each value at which a branch can turn was found exactly, so no detached loop is missed."
          : "The branches come from a search at 26 values, so a small detached loop could be missed.");
  sentences.back() += " They were then followed numerically, and cycles were found by running.";
  if (diagram.has_families) sentences.emplace_back("The model also has lines of equilibria, which are not followed.");
  if (diagram.lost_a_branch)
    sentences.emplace_back("A branch could not be followed to its end, so the counts may be too low.");
  return sentences;
}

std::string bifurcation_text(const Model& model, const Bifurcation& diagram, TerminalStyle style) {
  TextPage page(style);
  if (!model.title.empty()) page.heading(page.text(model.title));
  page.heading(fmt::format("As {}{} rises", diagram.parameter.is(Role::species) ? "the starting amount of " : "",
                           page.math(diagram.parameter)));
  for (const std::string& sentence : bifurcation_sentences(model, diagram, page)) page.line(sentence, 2, 2);
  return page.take();
}

}  // namespace rxn
