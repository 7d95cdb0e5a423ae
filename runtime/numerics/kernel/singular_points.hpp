#pragma once

#include "runtime/numerics/kernel/tape.hpp"

namespace rxn {

/// Whether the body may take a fractional power.
bool has_roots(const Tape& tape);

}  // namespace rxn
