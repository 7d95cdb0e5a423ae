#pragma once

#include "runtime/engine/core/request.hpp"

namespace rxn::engine {

/// Everything that rxnrun can do, in the order of the help. Every front is made from this list.
const std::vector<Capability>& capabilities();

// Each is in a file of its own, with its request.
Capability report_capability();
Capability equations_capability();
Capability simulate_capability();
Capability plot_capability();
Capability reactions_capability();
Capability scale_capability();
Capability reduce_capability();
Capability scan_capability();
Capability bifurcation_capability();
Capability fit_capability();
Capability convert_capability();
Capability check_capability();
Capability share_capability();
Capability examples_capability();
Capability describe_capability();

}  // namespace rxn::engine
