#include "runtime/output/report/map_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lang/support/decimal.hpp"
#include "runtime/analysis/parameter_map/region_names.hpp"
#include "runtime/output/report/special_point_phrases.hpp"

namespace rxn {
namespace {

std::string place_in(const ParameterMap& map, Point values, const Prose& prose, bool is_located) {
  const auto part = [&](std::size_t axis, double value) {
    const Interval range = map.ranges[axis];
    const int digits = 4 + static_cast<int>(std::log10(range.magnitude() / range.width()));
    if (std::abs(value) < 1e-9 * range.width()) value = 0;
    return prose.equality({prose.markup(map.parameters[axis]),
                           is_located ? phrases::cut_markup(value, prose)
                                      : prose.number_markup(rounded_to_digits(value, digits), digits)});
  };
  return part(0, values.x) + ", " + part(1, values.y);
}

std::string curves_sentence(const ParameterMap& map) {
  std::vector<std::string> parts;
  for (const auto& [kind, name] : {std::pair(SpecialPoint::Kind::fold, "folds"),
                                   {SpecialPoint::Kind::hopf, "Hopf points"},
                                   {SpecialPoint::Kind::branch, "branch points"}}) {
    if (const auto count = static_cast<std::size_t>(std::ranges::count(map.curves, kind, &ParameterMap::Curve::kind)))
      parts.push_back(counted(count, "curve") + " of " + name);
  }
  if (parts.empty()) return "No curve of folds, Hopf points or branch points was found.";
  return fmt::format("{} {} found.", join_words(parts), map.curves.size() == 1 ? "was" : "were");
}

}  // namespace

std::vector<std::string> map_sentences(const Model& model, const ParameterMap& map, const Prose& prose) {
  static constexpr std::array meanings{
      "two curves of folds meet in a cusp. Inside it, three equilibria take the place of one",
      "a Hopf curve ends with two eigenvalues at zero (a Bogdanov–Takens point). Near it, cycles end in a saddle loop",
      "the Hopf points change between supercritical and subcritical (a generalised Hopf point). A fold of cycles "
      "begins there",
      "a Hopf point also has an eigenvalue of zero (a zero-Hopf point)",
      "a curve of folds ends on a pitchfork, which changes there between supercritical and subcritical"};
  std::vector<std::string> sentences{curves_sentence(map)};
  for (const ParameterMap::Corner& corner : map.corners)
    sentences.push_back(fmt::format("At {} {}.", place_in(map, corner.values, prose, true),
                                    meanings[static_cast<std::size_t>(corner.kind)]));
  const auto name = [&](std::size_t species) { return prose.math(model.species[species].symbol); };
  for (std::size_t k = 0; k < map.regions.size(); ++k) {
    const ParameterMap::Region& region = map.regions[k];
    const std::size_t unstable = region.inhabitants.counts[static_cast<std::size_t>(Stability::unstable)];
    sentences.push_back(
        fmt::format("Region {}, as at {}: {}{}.", region_letter(k), place_in(map, region.example, prose, false),
                    inhabitants_phrase(region.inhabitants, map.species.size(), name),
                    unstable == 0 ? "" : "; " + counted(unstable, "unstable equilibrium", "unstable equilibria")));
  }
  sentences.push_back(fmt::format(
      "The curves were sought along {} lines across the plane, so a small closed one could be missed. The regions rest "
      "on {}, "
      "and a narrow one could be missed too. Where cycles end, no curve is followed, and the border is rough.",
      map.slices, counted(map.points_tried, "point")));
  if (map.lost_a_curve) sentences.emplace_back("A curve could not be followed to its end.");
  if (map.is_over_budget)
    sentences.push_back("The budget ended before all the work was done" +
                        prose.wording({"; a higher {} allows more", {Control::option("effort")}}) + ".");
  if (!model.events.empty()) sentences.emplace_back("The model's events are left out.");
  return sentences;
}

std::string map_text(const Model& model, const ParameterMap& map, TerminalStyle style) {
  TextPage page(style);
  if (!model.title.empty()) page.heading(page.text(model.title));
  const auto name = [&](std::size_t axis) {
    return (map.parameters[axis].is(Role::species) ? "the starting amount of " : "") + page.math(map.parameters[axis]);
  };
  page.heading(fmt::format("In the plane of {} and {}", name(0), name(1)));
  for (const std::string& sentence : map_sentences(model, map, page)) page.line(sentence, 2, 2);
  return page.take();
}

}  // namespace rxn
