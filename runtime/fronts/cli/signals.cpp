#include "runtime/fronts/cli/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <string_view>

namespace rxn::cli {
namespace {

// A signal handler can reach nothing but globals.
std::atomic<const char*> unfinished_file = nullptr;
std::atomic<bool> has_progress_line = false;

void tidy_and_die(int signal) {
  if (const char* path = unfinished_file) unlink(path);
  constexpr std::string_view wipe = "\r\x1b[K";
  [[maybe_unused]] const auto written = has_progress_line ? write(STDERR_FILENO, wipe.data(), wipe.size()) : 0;
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

HeldSignals::HeldSignals() {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &held_before_);
}

HeldSignals::~HeldSignals() { pthread_sigmask(SIG_SETMASK, &held_before_, nullptr); }

void install_signal_handlers() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGABRT}) {
    // Under nohup, what was ignored stays ignored.
    if (std::signal(signal, tidy_and_die) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGPIPE, tidy_and_die);
  // A file past the size limit then fails like a full disk, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
}

void remove_on_signal(const char* path) { unfinished_file = path; }

void wipe_line_on_signal(bool wipe) { has_progress_line = wipe; }

}  // namespace rxn::cli
