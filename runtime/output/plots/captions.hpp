#pragma once

#include "runtime/output/plots/plots.hpp"

/// Words and pens that several pictures share. The words are in a figure's markup.
namespace rxn {

constexpr Pen jump_pen{ink::faint, 1, Dash::dotted};
constexpr const char* jump_label = "jump at an event";
/// Wide and pale, so that the present curve shows on top of it.
constexpr Pen before_pen{ink::series.back(), 3.2};
constexpr double before_opacity = 0.35;

/// A stable cycle is wide, so that it shows from under the run that it draws in.
constexpr Pen cycle_pen(Stability stability) {
  return stability == Stability::stable ? Pen{ink::series[2], 4} : Pen{ink::series[2], 2, Dash::dashed};
}
inline std::string cycle_label(Stability stability) { return std::string(name_of(stability)) + " cycle"; }

/// "Rabbits (R)", or just the name.
std::string quantity_label(const Quantity& quantity);
std::string before_label(const PlotOptions& options);
/// `band` opens the sentence on the ensemble, as in "Each band holds".
std::string random_runs_note(const RandomSample& sample, std::string_view band, bool has_solutions);
/// For logarithmic axes.
constexpr const char* negative_values_note = "Negative values have no place on a log scale, and are left out.";

}  // namespace rxn
