#include "runtime/output/report/tolerance_phrases.hpp"

#include <fmt/format.h>

namespace rxn {

std::string relaxed_tolerance_phrase(const RelaxedTolerance& relaxed) {
  return fmt::format(
      "the solver had to give up some accuracy at t = {:.6g}: from then on, values below {:.2g} may be wrong, and so "
      "may whatever grows from them",
      relaxed.time, relaxed.size);
}

}  // namespace rxn
