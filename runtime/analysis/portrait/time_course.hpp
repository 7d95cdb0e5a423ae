#pragma once

#include "runtime/analysis/portrait/picture_request.hpp"

namespace rxn {

/// As many as can be told apart in one picture.
constexpr std::size_t most_curves = 8;

/// What a time plot shows.
struct TimeCourse {
  struct Curve {
    Column column;
    /// Of the model's own run. Without the last moments before a blow-up, unless amounts are logarithmic.
    Interval range;
    /// The same, with room for the other runs.
    Interval extent;
    BrokenCurve own{};
    /// From other starts, and of the pinned model.
    std::vector<BrokenCurve> others{}, before{};
    /// From the species' `in [a, b]`.
    std::optional<Interval> given_range{};
    Polyline measured{};
  };

  SharedModel model;
  RunResult result;
  double end;
  bool is_logarithmic;
  /// The run has spikes, and nobody asked for linear axes.
  bool has_chosen_logarithmic;
  std::vector<Curve> curves{};
  /// There were too many, and these are those that change most.
  bool is_cut_short = false;
  /// A column for each curve.
  std::optional<RandomSample> random{};
  /// Null if no data are shown.
  std::shared_ptr<const DataSet> data{};
};

/// Runs again only for columns that `run` did not record. Throws InputError if there is nothing to show.
TimeCourse time_course(const Kernel& kernel, const Values& values, const RunSummary& run, const StudySettings& settings,
                       const PictureRequest& request);

}  // namespace rxn
