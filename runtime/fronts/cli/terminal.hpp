#pragma once

#include <chrono>

#include "runtime/engine/core/client.hpp"
#include "runtime/fronts/cli/output.hpp"

namespace rxn::cli {

/// Options as `--max-step 1`, and commands as `rxnrun equations`.
Wording wording();

/// Colour only on a terminal and without NO_COLOR; ASCII unless the locale is UTF-8.
TerminalStyle style_for(const Output& output);

/// Whether a person is at this terminal, with a desktop to open a browser on.
bool is_desktop_terminal();

/// To standard error.
void show(const Diagnostic& diagnostic);

/// After the first second of work, a line on standard error if that is a terminal.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { wipe(); }

  /// Empty if nothing would be shown.
  [[nodiscard]] Progress start(std::string_view activity);
  /// Until the next report of progress.
  void wipe();
  /// For good.
  void stop();

 private:
  void update(double share);

  std::string activity_;
  bool is_shown_ = false;
  std::chrono::steady_clock::time_point next_update_;
};

}  // namespace rxn::cli
