#pragma once

#include "runtime/output/report/working.hpp"

/// The steps of the arguments that go beyond eigenvalues.
namespace rxn::working {

Step next_generation(const Model& model, const Invasion& invasion, const Prose& prose);
/// The study must have each of these.
std::vector<Step> global_proof(const Study& study, const Prose& prose);
std::vector<Step> outbreak(const Derivation& derivation, const Prose& prose);
std::vector<Step> time_averages(const Study& study, const Prose& prose);

}  // namespace rxn::working
