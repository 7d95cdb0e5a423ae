#pragma once

#include "runtime/analysis/fate/fate.hpp"
#include "runtime/analysis/fate/trial.hpp"

namespace rxn {

/// What one trial shows. The standing is at best `observed`, unless the trial itself made a second test. The time to
/// show is zero where the run has no time of its own, as at rest.
Fate read_trial(const TrialSubject& subject, Trial& trial);

/// Adds a sink to those that go on changing, if its `latest` range reaches clearly beyond all that came before.
void note_if_changing(Fate& fate, std::size_t sink, Interval before, Interval latest);

/// A few turns, and enough to measure the period in.
double time_to_show_cycle(const CycleCheck& cycle);

}  // namespace rxn
