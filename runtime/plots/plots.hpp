#pragma once

#include "runtime/analysis/study.hpp"
#include "runtime/figure/figure.hpp"

namespace rxn {

/// A curve of a time plot.
struct Column {
  Expr value;
  /// In a figure's markup.
  std::string label;
  bool is_sink = false;
};

struct RandomRuns {
  std::uint64_t seed;
  std::size_t runs;
  unsigned threads = 0;
  /// Is told what went wrong with them, if anything does.
  std::string* problem = nullptr;
};

struct PlotOptions {
  /// The species of the plane or the phase line. Without them, the first that the laws leave free.
  std::vector<std::size_t> axes{};
  /// The curves of a time plot. Without them, the species.
  std::vector<Column> columns{};
  bool logarithmic = false;
  bool logarithmic_time = false;
  bool has_title = true;
  /// Faint orbits that fill a phase plane in which the user has chosen no starts.
  bool has_sample_orbits = true;
  /// Ranges that override all others, so that a live page can hold its axes still.
  std::optional<Interval> x_range{}, y_range{};
  /// The range and the curves of each panel of the time plot.
  std::vector<std::pair<Interval, std::vector<std::size_t>>> time_panels{};
  /// More trajectories, from these points of the plane.
  std::vector<Point> starts{};
  /// To lay over the time plot or the phase plane.
  std::optional<RandomRuns> random{};
};

/// "Rabbits (R)", or just the name.
std::string quantity_label(const Quantity& quantity);

// Each throws InputError if the model has no such picture.
Figure time_plot(const Kernel& kernel, const Values& values, const RunSummary& run, const StudySettings& settings,
                 const PlotOptions& options);
/// The phase plane, or the phase line for one species.
Figure phase_plot(const Kernel& kernel, const Study& study, const StudySettings& settings, const PlotOptions& options);
Figure contour_plot(const Kernel& kernel, const Study& study, const StudySettings& settings,
                    const PlotOptions& options);
Figure network_plot(const Model& model, const PlotOptions& options);

}  // namespace rxn
