#pragma once

namespace rxn {

/// FLINT and GMP end the process when memory runs out, and FLINT at other faults too. From now on they throw
/// std::bad_alloc or std::runtime_error instead. The C functions on the way leak what they held.
/// Call it on each thread before a piece of work. It throws std::bad_alloc if memory is already short.
void make_flint_throw();

/// True from such a fault until recovery. What FLINT was writing then may point to freed memory, so a destructor must
/// leave a struct alone unless it is known to be whole.
bool flint_has_failed();

/// Drops this thread's cached numbers, which may be half made too.
void recover_flint();

}  // namespace rxn
