#pragma once

namespace rxn {

/// FLINT and GMP end the process when memory runs out, and FLINT at other faults too. From now on they throw
/// std::bad_alloc or std::runtime_error instead. The C functions on the way leak what they held.
void make_flint_throw();

/// After such a fault, drops this thread's cached numbers, which may be half made.
void recover_flint();

}  // namespace rxn
