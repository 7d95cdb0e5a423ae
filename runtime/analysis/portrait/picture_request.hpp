#pragma once

#include "lang/data/columns.hpp"
#include "runtime/analysis/cycles/section.hpp"
#include "runtime/analysis/portrait/orbits.hpp"
#include "runtime/analysis/portrait/random_sample.hpp"

namespace rxn {

struct Column {
  Expr value;
  /// A quantity's, or the expression as the user wrote it.
  std::string name;
  bool is_sink = false;
};

/// The parts of a picture that can be left out, so that a class can predict them.
struct Layers {
  static std::vector<std::string> names() {
    return {"nullclines", "arrows", "separatrices", "equilibria", "runs", "basins"};
  }
  /// By its position among the names.
  void hide(std::size_t layer) {
    *std::array{&nullclines, &arrows, &separatrices, &equilibria, &runs, &basins}.at(layer) = false;
  }
  /// Chosen orbits are always shown, as they are how a prediction is tested.
  [[nodiscard]] bool shows(const Orbit& orbit) const { return runs || orbit.is_chosen; }

  /// The cycles and the basins are hidden with the equilibria, which they would give away.
  bool nullclines = true, arrows = true, separatrices = true, equilibria = true, runs = true, basins = true;
};

/// A model as it was earlier, to compare against. Its species are matched by name.
struct Pinned {
  /// Nothing if it has no such species, or did not record it.
  [[nodiscard]] std::optional<std::size_t> index_of(const std::string& species) const;

  Study study;
  std::vector<Orbit> orbits;
};

/// Those that a picture on these axes shows. The unstable ones within a chaotic tangle would only hide it.
std::vector<const Cycle*> cycles_to_draw(const Study& study, std::span<const std::size_t> axes);

struct PictureRequest {
  /// Whether amounts are on logarithmic axes in a picture of this run.
  [[nodiscard]] bool is_logarithmic(const Model& model, const RunSummary& run) const;
  /// Those that were given, or else the model's own.
  [[nodiscard]] std::shared_ptr<const std::vector<Orbit>> orbits_of(const Kernel& kernel, const Values& values,
                                                                    const RunSummary& run,
                                                                    const StudySettings& settings) const;

  /// The data's values of it, against the model's time.
  [[nodiscard]] Polyline measured(const Expr& value) const;

  /// The curves of a time plot. Without them, the species.
  std::vector<Column> columns{};
  /// The species of the plane or the phase line. Without them, the first that the laws leave free.
  std::vector<std::size_t> axes{};
  /// Without it, a run with spikes gets logarithmic axes.
  std::optional<bool> logarithmic{};
  Layers layers{};
  /// Faint orbits that fill a phase plane in which the user has chosen no starts.
  bool has_sample_orbits = true;
  /// In an exact plane, each orbit is also followed into the past.
  bool runs_backward = false;
  /// Ranges that override all others, so that a live page can hold its axes still.
  std::optional<Interval> x_range{}, y_range{};
  /// Of the plane, against its usual size. What is worth tracing is decided by distances on it.
  double scale = 1;
  std::optional<RandomRuns> random{};
  /// Of a Poincaré section, and the end of its run.
  std::optional<PoincareSection> section{};
  std::optional<double> section_end{};
  /// The model's own run is first. Pictures that share them run each only once.
  std::shared_ptr<const std::vector<Orbit>> orbits{};
  std::shared_ptr<const Pinned> before{};
  /// Measurements, to draw over a time plot or a plane.
  std::shared_ptr<const DataSet> data{};
};

}  // namespace rxn
