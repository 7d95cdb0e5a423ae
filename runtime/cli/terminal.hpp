#pragma once

#include <chrono>

#include "runtime/cli/output.hpp"
#include "runtime/report/text_page.hpp"
#include "runtime/simulate/run.hpp"

namespace rxn::cli {

/// Colour only on a terminal and without NO_COLOR; ASCII unless the locale is UTF-8.
TerminalStyle style_for(const Output& output);

/// Whether a person is at this terminal, with a desktop to open a browser on.
bool is_desktop_terminal();

/// To standard error.
void show(const Diagnostic& diagnostic);
void show_note(std::string message);

/// After the first second, a line on standard error if that is a terminal. It is wiped at the end.
class ProgressLine {
 public:
  /// Rows that go to the same terminal are their own sign of progress.
  explicit ProgressLine(std::string activity, bool shares_terminal = false);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  /// Empty if nothing would be shown.
  [[nodiscard]] Progress callback();

 private:
  void update(double share);

  std::string activity_;
  bool is_wanted_;
  bool is_shown_ = false;
  std::chrono::steady_clock::time_point next_update_;
};

}  // namespace rxn::cli
