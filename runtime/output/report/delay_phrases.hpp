#pragma once

#include "runtime/analysis/delays/critical_delays.hpp"
#include "runtime/analysis/formulas/derivation.hpp"
#include "runtime/output/report/working.hpp"

/// What is said of a model with delays, fast reactions or algebraic rules.
namespace rxn::phrases {

/// "stable for tau below 1.571, where swings with a period of 6.283 set in"
std::string stable_delays(const StableDelays& found, const Prose& prose);

/// "J[N, delay(N, tau)] = -r*N/K", one for each earlier value that a rate responds to.
std::vector<std::string> delayed_slopes(const Derivation& derivation, const Prose& prose);

/// How the equations that are shown come from what was written; empty if that is plain.
std::string implicit_remark(const Model& model);

working::Part delay_working(const Derivation& derivation, const Prose& prose);

}  // namespace rxn::phrases
