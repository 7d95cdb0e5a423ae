#include "lang/support/platform.hpp"
#include "runtime/fronts/cli/shell_client.hpp"
#include "runtime/fronts/cli/signals.hpp"

int main(int argc, char** argv) {
  using namespace rxn::cli;
  rxn::platform::tune_heap();
  install_signal_handlers();
  const auto work = [&] {
    const auto line = parse_command_line({argv + 1, argv + argc});
    return line ? ShellClient(*line).run() : rxn::engine::Status::done;
  };
  return static_cast<int>(rxn::engine::guarded(work, show));
}
