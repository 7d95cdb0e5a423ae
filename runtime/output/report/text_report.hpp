#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/text_page.hpp"

namespace rxn {

struct ReportExtras {
  bool plots = false;
  /// The study must have kept it.
  bool working = false;
};

/// A large model gets a shorter one.
std::string report_text(const Study& study, TerminalStyle style, ReportExtras extras = {});

}  // namespace rxn
