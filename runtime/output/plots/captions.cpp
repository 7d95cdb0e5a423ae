#include "runtime/output/plots/captions.hpp"

#include <fmt/format.h>

#include "lang/support/unicode.hpp"
#include "runtime/output/figure/labels.hpp"

namespace rxn {

std::string quantity_label(const Quantity& quantity) {
  return quantity.label.empty() ? label_of(quantity.symbol)
                                : fmt::format("{} ({})", printable(quantity.label), label_of(quantity.symbol));
}

std::string random_runs_note(const RandomSample& sample, std::string_view band, bool has_solutions) {
  std::string text =
      fmt::format("The {}thin {} from seed {}.", has_solutions ? "bold curves solve the equations, and the " : "",
                  sample.runs.size() == 1 ? "curve is a random run" : "curves are random runs", sample.settings.seed);
  if (!sample.bands.empty())
    text += fmt::format(" {} the middle {:.0f}% of {} runs.", band, 100 * (1 - 2 * outside_band), sample.settings.runs);
  if (const double size = sample.settings.system_size.value_or(1); size != 1)
    text += fmt::format(" One unit is {} individuals.", label_of(size, 10));
  if (sample.has_proposed_reactions)
    text += " The runs use mass-action reactions with these equations; other reactions would give other noise.";
  return sample.problem.empty() ? text : text + " Stopped early: " + printable(sample.problem) + ".";
}

std::string before_label(const PlotOptions& options) {
  return options.before.empty() ? "before" : "before: " + printable(options.before);
}

}  // namespace rxn
