#pragma once

#include "lang/data/fit_problem.hpp"

namespace rxn {

/// The fit of a model to a table. Without `estimated`, the unknowns are the numbers that the rates and the measured
/// formulas use, and the starts of the measured species. One without a value starts at 1. Throws InputError.
FitProblem problem_of(const SharedModel& model, DataSet data, std::vector<Expr> estimated, Noise noise);

/// Throws InputError if a value cannot come from its noise, as a negative count cannot.
void check_measurement(const Measurement& measurement, const Observable& observable);
/// Throws InputError past the limit.
void check_count_of_unknowns(std::size_t count);

}  // namespace rxn
