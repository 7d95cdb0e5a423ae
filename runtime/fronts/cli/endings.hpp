#pragma once

#include "runtime/fronts/cli/command_line.hpp"

namespace rxn::cli {

struct ChosenFormats {
  engine::Format result;
  /// Of the words that go with a picture.
  engine::Format caption;
};

/// From the flags and the ending of the output's name. Throws UsageError if they disagree, or do not suit the command.
ChosenFormats choose_formats(const CommandLine& line, bool to_terminal);

}  // namespace rxn::cli
