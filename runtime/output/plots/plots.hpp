#pragma once

#include "runtime/analysis/portrait/contours.hpp"
#include "runtime/analysis/portrait/phase_portrait.hpp"
#include "runtime/analysis/portrait/section_view.hpp"
#include "runtime/analysis/portrait/space_view.hpp"
#include "runtime/analysis/portrait/time_course.hpp"
#include "runtime/output/figure/figure.hpp"

namespace rxn {

struct PlotOptions {
  bool has_title = true;
  bool logarithmic_time = false;
  /// The range and the curves of each panel of the time plot, so that a live page can hold them still.
  std::vector<std::pair<Interval, std::vector<std::size_t>>> time_panels{};
  /// Of the charts; see Sheet.
  double scale = 1;
  /// How the pinned model differs, as in "a = 5".
  std::string before{};
  Wording wording{};
  /// Of a view in three dimensions, in degrees: round the upright axis from the first, and above the floor.
  Point viewpoint{-55, 22};
};

Figure time_plot(const TimeCourse& course, const PlotOptions& options);
/// The phase plane, or the phase line for one species.
Figure phase_plot(const PhasePortrait& portrait, const PlotOptions& options);
Figure contour_plot(const Contours& contours, const PlotOptions& options);
Figure space_plot(const SpaceView& view, const PlotOptions& options);
/// The passes, and the return map of the first axis.
Figure section_plot(const SectionView& view, const PlotOptions& options);
/// Throws InputError if the model has no reactions, or too many.
Figure network_plot(const Model& model, const PlotOptions& options);

}  // namespace rxn
