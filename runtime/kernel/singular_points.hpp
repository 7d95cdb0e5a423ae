#pragma once

#include "runtime/kernel/tape.hpp"

namespace rxn {

/// Whether the body may take a fractional power.
bool has_roots(const Tape& tape);

}  // namespace rxn
