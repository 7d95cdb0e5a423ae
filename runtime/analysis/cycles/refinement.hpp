#pragma once

#include "runtime/analysis/cycles/collocation.hpp"
#include "runtime/analysis/cycles/cycle.hpp"
#include "runtime/analysis/cycles/phase_space.hpp"

namespace rxn {

/// Of the polynomials, as a share of each coordinate's swing. The period's error is far smaller.
constexpr double mesh_tolerance = 1e-6;

/// The part of a course between two times, starting at time 0. A run backwards in time is turned round.
Trajectory turn_between(const Trajectory& course, double begin, double end, int direction = 1);

/// The isolated cycle near a turn that nearly closes, with its least period, if Newton's method finds one. Where the
/// run `has_settled` on it, slower means are worth trying too.
std::optional<FoundCycle> refine(const PhaseSpace& space, const Trajectory& turn, bool has_settled);
std::optional<FoundCycle> refine(const PhaseSpace& space, const Chart& chart, Loop guess);
/// The second test: on a much finer mesh, the period and the stability must stay as they are.
std::optional<FoundCycle> confirm(const PhaseSpace& space, FoundCycle found);

}  // namespace rxn
