#include <new>

#include "runtime/cli/heap.hpp"
#include "runtime/cli/options.hpp"
#include "runtime/cli/signals.hpp"
#include "runtime/cli/terminal.hpp"

int main(int argc, char** argv) {
  using namespace rxn::cli;
  tune_heap();
  install_signal_handlers();
  try {
    const auto options = parse_options({argv + 1, argv + argc});
    return options ? options->command(*options) : done;
  } catch (const rxn::UsageError& error) {
    show(error.diagnostics().front());
    return bad_usage;
  } catch (const rxn::InputError& error) {
    for (const rxn::Diagnostic& diagnostic : error.diagnostics()) show(diagnostic);
    return bad_input;
  } catch (const WriteError& error) {
    show({{}, error.what()});
    return bad_input;
  } catch (const std::bad_alloc&) {
    std::fputs("rxnrun: error: out of memory\n", stderr);
    return unfinished;
  } catch (const std::exception& error) {
    show({{}, std::string("an internal fault stopped the work: ") + error.what(), "please report it, with the model"});
    return unfinished;
  }
}
