#pragma once

#include "runtime/analysis/portrait/picture_request.hpp"

namespace rxn {

using Triple = std::array<double, 3>;

/// A model's runs, equilibria and cycles in the space of three species.
struct SpaceView {
  SharedModel model;
  std::vector<std::size_t> axes;
  std::array<Interval, 3> ranges{};
  bool is_logarithmic = false;
  /// Whether those three are the whole state.
  bool is_exact = false;
  std::vector<std::vector<Triple>> trajectories{};
  std::vector<std::pair<Triple, Verdict>> equilibria{};
  std::vector<std::pair<std::vector<Triple>, Stability>> cycles{};
};

/// Those that were chosen, then those that the laws leave free, then the rest: as many as are wanted and there are.
std::vector<std::size_t> leading_species(const Study& study, std::vector<std::size_t> chosen, std::size_t count);

/// Throws InputError if the model has fewer than three species.
SpaceView view_space(const Kernel& kernel, const Study& study, const StudySettings& settings,
                     const PictureRequest& request);

}  // namespace rxn
