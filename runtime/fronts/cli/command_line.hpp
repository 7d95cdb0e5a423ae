#pragma once

#include "runtime/engine/core/request.hpp"

namespace rxn::cli {

/// A request as it was typed, with where its model comes from and where its result goes.
struct CommandLine {
  const engine::Capability* capability = nullptr;
  std::unique_ptr<engine::Request> request{};
  std::string model{};
  /// Empty for standard output.
  std::string output{};
  /// What flags such as --json ask for.
  std::vector<engine::Format> formats{};
};

/// Nothing if --help or --version has been answered. Throws UsageError.
std::optional<CommandLine> parse_command_line(std::vector<std::string> arguments);

}  // namespace rxn::cli
