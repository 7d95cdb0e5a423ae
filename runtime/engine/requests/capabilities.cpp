#include "runtime/engine/requests/capabilities.hpp"

namespace rxn::engine {

const std::vector<Capability>& capabilities() {
  static const std::vector<Capability> all{report_capability(), equations_capability(), simulate_capability(),
                                           plot_capability(),   reactions_capability(), scale_capability(),
                                           reduce_capability(), scan_capability(),      bifurcation_capability(),
                                           fit_capability(),    convert_capability(),   check_capability(),
                                           share_capability(),  examples_capability(),  describe_capability()};
  return all;
}

}  // namespace rxn::engine
