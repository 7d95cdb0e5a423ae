#pragma once

#include <optional>
#include <string>
#include <vector>

#include "runtime/analysis/effort.hpp"
#include "runtime/report/csv.hpp"
#include "runtime/simulate/run.hpp"

namespace rxn::cli {

enum ExitStatus : std::uint8_t { done = 0, bad_input = 1, bad_usage = 2, unfinished = 3 };

/// The command line. Each command reads the part that it declares.
struct Options {
  ExitStatus (*command)(const Options&) = nullptr;
  std::string model;
  std::string output;
  std::vector<std::string> settings;
  std::optional<std::string> end;
  Tolerances tolerances;
  Effort effort;
  bool json = false;
  bool latex = false;
  bool fix = false;
  std::size_t points = usual_rows;
  std::vector<std::string> selection;
  std::string kind, axes;
  bool logarithmic = false, logarithmic_time = false;
  bool stochastic = false;
  std::optional<std::uint64_t> seed;
  std::optional<std::size_t> runs;
  std::vector<std::string> ranges;
  std::string measures = "final";
  double after = 0;
  std::string shard = "1/1";
  int port = 0;
  bool no_browser = false;
  std::string example;
  /// All cores if 0.
  unsigned threads = 0;
};

/// Nothing if --help or --version has been answered. Throws UsageError.
std::optional<Options> parse_options(std::vector<std::string> arguments);

}  // namespace rxn::cli
