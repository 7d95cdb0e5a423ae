#pragma once

namespace rxn {

constexpr double most_runs = 1e9;
/// Rows times columns.
constexpr double most_ensemble_cells = 2e6;

}  // namespace rxn
