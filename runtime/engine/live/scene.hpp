#pragma once

#include <map>

#include "lang/exchange/revaluing.hpp"
#include "runtime/analysis/parameter_map/parameter_map.hpp"
#include "runtime/engine/core/prepared_model.hpp"
#include "runtime/engine/requests/data_options.hpp"
#include "runtime/output/plots/plots.hpp"

namespace rxn::engine {

/// What the page is looking at.
struct ViewRequest {
  std::vector<std::pair<std::string, double>> sliders{};
  std::vector<std::string> axes{};
  /// Points of the plane from which further orbits start.
  std::vector<Point> starts{};
  /// Where the model's `start` lines have been dragged to, by their number from 1.
  std::map<std::size_t, Point> moved_starts{};
  /// Of the bifurcation diagram, with its slider's range.
  std::string parameter{};
  Interval parameter_range{};
  /// With a second one, the diagram is a map.
  std::string second_parameter{};
  Interval second_range{};
  std::optional<double> end{};
  DataOptions data{};
  /// Only the pictures, and only as accurate as they need be.
  bool is_brief = false;
  /// The runs as numbers too.
  bool wants_courses = false;
  /// The scene fills in the axes and the orbits.
  PictureRequest picture{};
  PlotOptions plot{};
};

struct Picture {
  Figure figure;
  /// In HTML.
  std::vector<std::string> sentences{};
  /// Of a time plot, what each curve shows.
  std::vector<Expr> curves{};
};

/// A view, worked out by the same code as the commands use. The constructor throws InputError.
struct Scene {
  Scene(PreparedModel model, ViewRequest wanted, StudySettings presets);

  /// Draws that model behind this one.
  void compare_with(std::shared_ptr<const Pinned> before);
  /// "time", "phase", "contours", "network", "space", "section" or "bifurcation". Throws InputError if the model has no
  /// such picture.
  [[nodiscard]] Picture picture(const std::string& kind) const;
  [[nodiscard]] std::string csv() const;
  /// Those that were clicked or dragged.
  [[nodiscard]] std::vector<NewStart> new_starts() const;
  [[nodiscard]] const std::vector<Orbit>& orbits() const { return *request.picture.orbits; }

  ViewRequest request;
  /// Before the sliders, and after.
  PreparedModel written, present;
  /// What is wrong with the table of data. An error leaves it out of the pictures.
  std::vector<Diagnostic> data_messages;
  StudySettings settings;
  Study whole;
  /// Of each chosen orbit, the position of its start in the request. One at which an amount would be negative has none.
  std::vector<std::size_t> chosen_starts;
  /// Is given the way to make the map, and may have it already. A click on a map changes only its marker.
  std::function<ParameterMap(const std::function<ParameterMap()>&)> recall_map = [](const auto& make) {
    return make();
  };

 private:
  [[nodiscard]] Picture map_picture(const Expr& parameter) const;
  StudySettings with_data(StudySettings presets);
  std::vector<Orbit> planned_orbits();
};

}  // namespace rxn::engine
