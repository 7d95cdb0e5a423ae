#pragma once

#include "runtime/plots/plots.hpp"
#include "runtime/web/workspace.hpp"

namespace rxn::web {

/// What the page is looking at.
struct Wishes {
  std::string text;
  std::vector<std::pair<std::string, double>> settings{};
  std::vector<std::string> axes{};
  /// Of the bifurcation diagram, with its slider's range.
  std::string parameter{};
  Interval parameter_range{};
  std::optional<double> end{};
  /// Only the pictures, and only as accurate as they need be.
  bool is_brief = false;
  /// All but the axes.
  PlotOptions plot{};
};

/// The wishes, worked out by the same code as the commands use. The constructor throws InputError.
struct Scene {
  Scene(const Workspace& workspace, Wishes wanted, Progress progress);

  /// "time", "phase" or "bifurcation". Throws InputError if the model has no such picture.
  [[nodiscard]] Figure picture(const std::string& kind, std::vector<std::string>* sentences = nullptr) const;
  [[nodiscard]] std::string csv() const;
  /// The model's own text with the present values put in, where it is `.rxn`.
  [[nodiscard]] std::string text_with_values() const;

  Wishes wishes;
  Reading reading;
  /// Before the settings.
  Values written_values;
  Model model;
  Values values;
  Kernel kernel;
  StudySettings settings;
  Study whole;
};

}  // namespace rxn::web
