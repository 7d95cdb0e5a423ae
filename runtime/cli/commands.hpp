#pragma once

#include "runtime/cli/options.hpp"

/// Each is in a file of its own. They throw InputError, UsageError and WriteError.
namespace rxn::cli {

ExitStatus report_command(const Options& options);
ExitStatus equations_command(const Options& options);
ExitStatus simulate_command(const Options& options);
ExitStatus plot_command(const Options& options);
ExitStatus reactions_command(const Options& options);
ExitStatus scan_command(const Options& options);
ExitStatus bifurcation_command(const Options& options);
ExitStatus convert_command(const Options& options);
ExitStatus check_command(const Options& options);
ExitStatus serve_command(const Options& options);
ExitStatus examples_command(const Options& options);

}  // namespace rxn::cli
