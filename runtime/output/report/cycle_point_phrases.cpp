#include "runtime/output/report/cycle_point_phrases.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/support/decimal.hpp"
#include "runtime/output/report/special_point_phrases.hpp"

namespace rxn::phrases {
namespace {

/// With the digits that it is known to.
std::string value_markup(const Bifurcation& diagram, double value, const Prose& prose) {
  const auto point = std::ranges::find(diagram.cycles.points, value, &CyclePoint::value);
  const bool is_exact = std::ranges::count(diagram.points, value, &SpecialPoint::value) > 0;
  if (point == diagram.cycles.points.end() || is_exact || value == 0) return cut_markup(value, prose);
  const double unit =
      diagram.range.width() * std::max(point->accuracy, point->event >= CycleEvent::branch ? cycle_accuracy::rough : 0);
  const int digits =
      std::clamp(static_cast<int>(std::floor(std::log10(std::abs(value))) - std::floor(std::log10(unit))) + 1, 1, 7);
  return prose.number_markup(rounded_to_digits(value, digits), digits);
}

/// The doubling of the stable cycle that this one gives birth to.
const CyclePoint* next_doubling(const CycleDiagram& cycles, const CyclePoint& point) {
  const auto is_doubling = [](const CyclePoint& each) {
    return each.event == CycleEvent::period_doubling && each.touches_stable() && each.arms.size() == 2;
  };
  if (!is_doubling(point)) return nullptr;
  for (const auto arc : cycles.arcs(Stability::stable)) {
    for (const auto& [from, to] : {std::pair(&arc.front(), &arc.back()), {&arc.back(), &arc.front()}}) {
      if (from->value != point.value || from->period < 1.5 * point.period) continue;
      const auto next = std::ranges::find_if(cycles.points, [&, end = to](const CyclePoint& each) {
        return each.value == end->value && is_doubling(each) && each.period > 0.75 * end->period;
      });
      if (next != cycles.points.end()) return &*next;
    }
  }
  return nullptr;
}

/// Each with the doublings that follow from it.
std::vector<std::vector<const CyclePoint*>> points_told(const Bifurcation& diagram) {
  const CycleDiagram& cycles = diagram.cycles;
  std::set<const CyclePoint*> followers;
  for (const CyclePoint& point : cycles.points) followers.insert(next_doubling(cycles, point));
  std::vector<std::vector<const CyclePoint*>> runs;
  for (const CyclePoint& point : cycles.points) {
    if (followers.contains(&point) || !diagram.is_prominent(point)) continue;
    auto& run = runs.emplace_back(1, &point);
    while (const CyclePoint* next = next_doubling(cycles, *run.back())) run.push_back(next);
  }
  return runs;
}

class CyclePointWriter {
 public:
  CyclePointWriter(const Model& model, const Bifurcation& diagram, const Prose& prose)
      : model_(model),
        diagram_(diagram),
        prose_(prose),
        noun_(diagram.cycles.forcing_period > 0 ? "response" : "cycle") {}

  [[nodiscard]] std::string sentence(const CyclePoint& point) const {
    const std::string copies =
        point.images.empty()
            ? ""
            : fmt::format(" {} of the {}s that were followed have such a point there.", point.images.size() + 1, noun_);
    return fmt::format("At {} {}.{}", where(point), event(point), copies);
  }

  [[nodiscard]] std::string cascade(const std::vector<const CyclePoint*>& run, bool with_limit) const {
    std::vector<std::string> values;
    for (const CyclePoint* point : std::span(run).subspan(1))
      values.push_back(prose_.inline_math(value_markup(diagram_, point->value, prose_)));
    std::string text = fmt::format(
        "At {} a stable {} of period {} gives way to one of twice the period (a period doubling). That happens again "
        "at {}.",
        where(*run[0]), noun_, period(*run[0]), join_words(values));
    constexpr double feigenbaum = 4.6692016, near_feigenbaum = 0.15;
    const auto gap = [&](std::size_t ago) {
      return run[run.size() - 1 - ago]->value - run[run.size() - 2 - ago]->value;
    };
    if (!with_limit || run.size() < 4 || std::abs(gap(1) / gap(0) / feigenbaum - 1) > near_feigenbaum) return text;
    const double limit = run.back()->value + gap(0) / (feigenbaum - 1);
    if (!diagram_.range.contains(limit)) return text;
    const int digits = std::clamp(1 + static_cast<int>(std::ceil(std::log10(std::abs(limit / gap(0))))), 3, 7);
    return text + fmt::format(
                      " The last gap is {} times shorter than the one before. If that goes on as in Feigenbaum's "
                      "cascade, chaos begins at about {}.",
                      prose_.number(gap(1) / gap(0), 3), prose_.number(limit, digits));
  }

 private:
  [[nodiscard]] std::string where(const CyclePoint& point) const {
    return prose_.equality({prose_.markup(diagram_.parameter), value_markup(diagram_, point.value, prose_)});
  }
  [[nodiscard]] std::string period(const CyclePoint& point) const {
    return prose_.number(rounded_to_digits(point.period, 9));
  }
  [[nodiscard]] std::string one(Stability stability) const {
    if (stability == Stability::undecided) return "a " + noun_;
    return fmt::format("{} {}", stability == Stability::stable ? "a stable" : "an unstable", noun_);
  }

  [[nodiscard]] std::string place(const std::vector<double>& state) const {
    constexpr std::size_t most_species_named = 4;
    double largest = 0;
    for (const std::size_t i : diagram_.species) largest = std::max(largest, std::abs(state[i]));
    std::vector<std::string> parts;
    for (const std::size_t i :
         std::span(diagram_.species).first(std::min(diagram_.species.size(), most_species_named))) {
      const double value = std::abs(state[i]) < 1e-12 * std::max(largest, 1e-3) ? 0 : rounded_to_digits(state[i], 7);
      parts.push_back(prose_.equality({prose_.markup(model_.species[i].symbol), prose_.number_markup(value)}));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  /// " without Z"
  [[nodiscard]] std::string lacking(const CyclePoint& point) const {
    std::vector<std::string> names;
    for (const std::size_t i : diagram_.species) {
      if (point.ranges[i].is_zero() && model_.species[i].is_amount)
        names.push_back(prose_.math(model_.species[i].symbol));
    }
    return names.empty() ? "" : " without " + join_words(names);
  }

  /// What a rising parameter does to a branch that goes through the point.
  [[nodiscard]] std::string passage(const CyclePoint& point) const {
    const std::string subject = fmt::format("{} of period {}{}", noun_, period(point), lacking(point));
    if (point.arms.size() < 2 || point.arms[0].is_above == point.arms[1].is_above || !point.touches_stable())
      return fmt::format("{} {} changes", point.touches_stable() ? "a" : "an unstable", subject);
    const bool is_stable_above = point.arms[point.arms[0].is_above ? 0 : 1].stability == Stability::stable;
    return fmt::format("a {} {}", subject, is_stable_above ? "becomes stable" : "loses its stability");
  }

  [[nodiscard]] std::string endless(const CyclePoint& point) const {
    std::vector<std::string> places;
    for (const std::vector<double>& state : point.saddles) places.push_back("at " + place(state));
    constexpr std::size_t most_saddles = 4;
    const std::string named = places.size() > most_saddles ? "" : " " + join_words(places);
    const std::string what = std::array{
        "a loop through the saddle", "a loop through the saddles",
        "the fold"}[static_cast<std::size_t>(point.event) - static_cast<std::size_t>(CycleEvent::homoclinic)];
    const std::string_view name = point.event == CycleEvent::snic         ? "a saddle-node on an invariant circle"
                                  : point.event == CycleEvent::homoclinic ? "a homoclinic bifurcation"
                                                                          : "a heteroclinic bifurcation";
    return fmt::format("{} {} {}{}, with an infinite period ({})", one(point.arms[0].stability),
                       point.arms[0].is_above ? "is born from" : "ends in", what, named, name);
  }

  [[nodiscard]] std::string event(const CyclePoint& point) const {
    if (point.arms.empty())
      return fmt::format("{} of period {} was found, but could not be followed", one(point.onward), period(point));
    const CyclePoint::Arm& arm = point.arms[0];
    switch (point.event) {
      case CycleEvent::fold:
        return fmt::format("{} of period {}{} {} (a fold of cycles)",
                           point.touches_stable() ? fmt::format("a stable and an unstable {}", noun_)
                                                  : fmt::format("two unstable {}s", noun_),
                           period(point), lacking(point), arm.is_above ? "appear together" : "meet and vanish");
      case CycleEvent::period_doubling:
        return passage(point) + " as one of twice the period branches off (a period doubling)";
      case CycleEvent::torus: return passage(point) + " as a second rhythm branches off (a torus bifurcation)";
      case CycleEvent::branch: return passage(point) + " as it meets another (a branch point of cycles)";
      case CycleEvent::zero_amount:
        return fmt::format("{} {} with one species down to zero", one(arm.stability), arm.is_above ? "begins" : "ends");
      case CycleEvent::infinity: return fmt::format("{} has grown past any size that is followed", one(arm.stability));
      case CycleEvent::lost:
      case CycleEvent::over_budget:
        return fmt::format("{} of period {} could not be followed further {}{}", one(arm.stability), period(point),
                           arm.is_above ? "down" : "up", point.event == CycleEvent::lost ? "" : " within the budget");
      default: return endless(point);
    }
  }

  const Model& model_;
  const Bifurcation& diagram_;
  const Prose& prose_;
  std::string noun_;
};

std::string stable_spans(const Bifurcation& diagram, const Prose& prose) {
  std::vector<Interval> spans;
  for (const auto& [stretch, count] : diagram.stretches_with_cycles()) {
    if (count > 0 && !spans.empty() && spans.back().high == stretch.range.low) {
      spans.back().high = stretch.range.high;
    } else if (count > 0) {
      spans.push_back(stretch.range);
    }
  }
  constexpr std::size_t most_spans = 4;
  const std::size_t narrower = spans.size() > most_spans ? spans.size() - most_spans + 1 : 0;
  std::ranges::stable_sort(spans, std::greater(), &Interval::width);
  spans.resize(spans.size() - narrower);
  std::ranges::sort(spans, {}, &Interval::low);
  std::vector<std::string> parts;
  for (const Interval span : spans)
    parts.push_back(fmt::format("from {} to {}", prose.inline_math(value_markup(diagram, span.low, prose)),
                                prose.inline_math(value_markup(diagram, span.high, prose))));
  if (narrower > 0) parts.push_back(fmt::format("in {} narrower windows", narrower));
  return join_words(parts);
}

}  // namespace

std::multimap<double, std::string> cycle_points(const Model& model, const Bifurcation& diagram, const Prose& prose) {
  const CyclePointWriter writer(model, diagram, prose);
  std::multimap<double, std::string> sentences;
  bool has_cascade = false;
  for (const std::vector<const CyclePoint*>& run : points_told(diagram)) {
    sentences.emplace(run[0]->value, run.size() == 1 ? writer.sentence(*run[0]) : writer.cascade(run, !has_cascade));
    has_cascade = has_cascade || run.size() > 3;
  }
  return sentences;
}

std::vector<std::string> cycle_summary(const Bifurcation& diagram, const Prose& prose) {
  const CycleDiagram& cycles = diagram.cycles;
  if (cycles.values_searched == 0 && !cycles.is_over_budget) return {};
  const std::string noun = cycles.forcing_period > 0 ? "periodic response" : "cycle";
  const std::string spans = stable_spans(diagram, prose);
  const bool has_hopf = std::ranges::count(diagram.points, SpecialPoint::Kind::hopf, &SpecialPoint::kind) > 0;
  std::vector<std::string> sentences{fmt::format(
      "{} They were sought {}at {}, so {} may exist.",
      spans.empty() ? fmt::format("No {}{}s were found.", cycles.branches.empty() ? "" : "stable ", noun)
                    : fmt::format("Stable {}s, confirmed by their Floquet multipliers, were found {}.", noun, spans),
      has_hopf ? "from each Hopf point and " : "", counted(cycles.values_searched, "value"),
      spans.empty() ? "some" : "others")};
  std::set<const CyclePoint*> told;
  for (const auto& run : points_told(diagram)) told.insert(run.begin(), run.end());
  const auto is_untold = [&](const CyclePoint& point) {
    return point.event <= CycleEvent::branch && !told.contains(&point);
  };
  if (const auto untold = static_cast<std::size_t>(std::ranges::count_if(cycles.points, is_untold))) {
    sentences.push_back(fmt::format("{} on unstable {}s or in narrow windows{}.",
                                    counted(untold, "more bifurcation lies", "more bifurcations lie"), noun,
                                    prose.wording({"; {} lists them", {Control::format("json")}})));
  }
  const auto is_unfinished = [&](const CyclePoint& point) {
    return point.event >= CycleEvent::lost && !told.contains(&point);
  };
  if (cycles.left_junctions > 0 || std::ranges::any_of(cycles.points, is_unfinished))
    sentences.emplace_back(
        "Not every branch was followed to its end, or into its last doublings. A narrower range shows more.");
  if (cycles.is_over_budget)
    sentences.push_back(fmt::format("The budget for {}s ended before all the work was done{}.", noun,
                                    prose.wording({"; a higher {} allows more", {Control::option("effort")}})));
  return sentences;
}

}  // namespace rxn::phrases
