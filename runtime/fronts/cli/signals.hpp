#pragma once

#include <csignal>

namespace rxn::cli {

/// While it lives, signals to this thread wait.
class HeldSignals {
 public:
  HeldSignals();
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals();

 private:
  sigset_t held_before_{};
};

/// On Ctrl-C, a closed pipe or a request to stop, the program tidies up and then dies of the signal, as shells expect.
void install_signal_handlers();

/// A half-written file to remove then, or null. The text must stay valid until the next call.
void remove_on_signal(const char* path);
/// Whether a progress line is on the terminal, to be wiped then.
void wipe_line_on_signal(bool wipe);

}  // namespace rxn::cli
