#pragma once

#include "runtime/analysis/study/study.hpp"

namespace rxn {

/// The constant solutions of a model with delays, judged by their characteristic roots. The study has its run.
void add_delayed_equilibria(Study& study, const Effort& effort);

}  // namespace rxn
