#pragma once

#include "runtime/analysis/fit/fit.hpp"
#include "runtime/output/plots/plots.hpp"

namespace rxn {

/// A panel for each observable, with its data, curve and band, and one of the residuals. The fit must have its curves.
Figure fit_plot(const Fit& fit, const PlotOptions& options = {});

}  // namespace rxn
