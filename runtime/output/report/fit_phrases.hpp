#pragma once

#include "runtime/analysis/fit/fit.hpp"
#include "runtime/output/report/prose.hpp"

/// What is said of a fit, in any format.
namespace rxn::phrases {

struct EstimateRow {
  std::string name, value, interval, remark;
};

/// What was fitted to what.
std::string fit_opening(const Fit& fit, const Prose& prose);
std::vector<EstimateRow> estimate_rows(const Fit& fit, const Prose& prose);
/// The sum of squares, the likelihood and so on, each as a name and a value.
std::vector<std::pair<std::string, std::string>> fit_figures(const Fit& fit, const Prose& prose);
/// Sentences on how far to trust it: the search, rivals, what the data cannot tell apart, and the residuals.
std::vector<std::string> fit_remarks(const Fit& fit, const Prose& prose);

}  // namespace rxn::phrases
