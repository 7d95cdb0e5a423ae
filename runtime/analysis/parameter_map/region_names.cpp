#include "runtime/analysis/parameter_map/region_names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace rxn {

std::string region_letter(std::size_t index) {
  constexpr std::size_t letters = 26;
  return index < letters ? std::string(1, static_cast<char>('A' + index)) : std::to_string(index + 1);
}

std::string inhabitants_phrase(const ParameterMap::Inhabitants& inhabitants, std::size_t species_count,
                               const std::function<std::string(std::size_t)>& name) {
  std::vector<std::string> parts;
  const auto add = [&](std::size_t count, std::string_view kind, bool is_cycle, const std::string& rest = "") {
    const std::string_view noun =
        is_cycle ? (count == 1 ? "cycle" : "cycles") : (count == 1 ? "equilibrium" : "equilibria");
    if (count > 0) parts.push_back(fmt::format("{} {} {}{}", count, kind, noun, rest));
  };
  const auto& all = inhabitants.absences;
  for (auto first = all.begin(); first != all.end();) {
    const auto last = std::upper_bound(first, all.end(), *first);
    std::vector<std::string> names;
    std::ranges::transform(*first, std::back_inserter(names), name);
    const std::string lack =
        first->size() == species_count ? " with nothing left" : fmt::format(" without {}", fmt::join(names, " or "));
    add(static_cast<std::size_t>(last - first), "stable", false, first->empty() ? "" : lack);
    first = last;
  }
  add(inhabitants.stable_cycles, "stable", true);
  for (const Stability stability : {Stability::neutral, Stability::undecided})
    add(inhabitants.counts[static_cast<std::size_t>(stability)], name_of(stability), false);
  if (inhabitants.is_irregular) parts.emplace_back("swings that were not seen to repeat");
  if (parts.empty() && inhabitants.counts == Counts{}) return "no equilibrium";
  return parts.empty() ? "nothing stable was found" : fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace rxn
