#pragma once

#include "runtime/engine/core/request.hpp"

namespace rxn::cli {

/// The one command that is the command line's own: it starts another front.
engine::Capability serve_command();

}  // namespace rxn::cli
