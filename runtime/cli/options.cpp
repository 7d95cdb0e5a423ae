#include "runtime/cli/options.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <charconv>

#include "runtime/cli/commands.hpp"
#include "runtime/cli/output.hpp"
#include "runtime/stochastic/limits.hpp"

namespace rxn::cli {
namespace {

constexpr double most_rows = 1e9;
constexpr double most_threads = 1024;
constexpr double largest_seed = 9e15;

constexpr const char* default_command = "report";

struct Line {
  const std::vector<std::string>& arguments;
  CLI::App& program;
  Options& options;
};

/// Declares one command's arguments. They are left out for a command that the line does not name, as all
/// commands together take longer than a small model's run.
class Command {
 public:
  Command(const Line& line, const std::string& name, const std::string& description,
          ExitStatus (*action)(const Options&))
      : app_(*line.program.add_subcommand(name, description)),
        options_(line.options),
        is_wanted_(name == default_command || std::ranges::count(line.arguments, name) > 0) {
    app_.callback([&options = options_, action] { options.command = action; });
    app_.footer("");
  }

  Command& text(const std::string& name, const std::string& value_name, const std::string& help,
                const std::function<void(const std::string&)>& take) {
    if (is_wanted_) app_.add_option_function<std::string>(name, take, help)->type_name(value_name)->trigger_on_parse();
    return *this;
  }

  Command& number(const std::string& name, const std::string& help, double least, double most, bool is_whole,
                  const std::function<void(double)>& take) {
    return text(name, is_whole ? "N" : "X", help, [=](const std::string& given) {
      double value = 0;
      const auto [end, error] = std::from_chars(given.data(), given.data() + given.size(), value);
      if (error != std::errc() || end != given.data() + given.size() || !(value >= least && value <= most) ||
          (is_whole && value != std::floor(value))) {
        throw UsageError(fmt::format("{} needs a {}number from {} to {}, not '{}'", name, is_whole ? "whole " : "",
                                     least, most, given));
      }
      take(value);
    });
  }

  Command& flag(const std::string& name, const std::string& help, bool& target) {
    if (is_wanted_) app_.add_flag_callback(name, [&target] { target = true; }, help);
    return *this;
  }

  Command& model() {
    text("MODEL", "", "A .rxn, SBML or BioNetGen .net file, or - for standard input",
         [&o = options_](const std::string& path) { o.model = path; });
    if (is_wanted_) app_.get_option("MODEL")->required();
    return shared();
  }

  Command& output(const std::string& help) {
    return text("-o,--output", "FILE", help,
                [&o = options_](const std::string& path) { o.output = path == "-" ? "" : path; });
  }

  /// Every command that takes a model takes these, so that a script can pass one set to all.
  Command& shared() {
    Options& o = options_;
    text("--set", "NAME=VALUE", "Change a parameter or a starting amount; may be repeated",
         [&o](const std::string& setting) { o.settings.push_back(setting); });
    text("--to", "T", "The end time", [&o](const std::string& end) { o.end = end; });
    number("--rtol", "The relative error allowed in a step; 1e-10 unless a subsystem is large", 1e-14, 0.1, false,
           [&o](double x) { o.tolerances.relative = x; });
    number("--atol", "The absolute error allowed in a step; by default it follows each species' scale", 0, 1e100, false,
           [&o](double x) { o.tolerances.absolute = x > 0 ? std::optional(x) : std::nullopt; });
    number("--effort", "Multiply the work and the size that the analysis allows itself", 1e-6, 1e6, false,
           [&o](double x) { o.effort.factor = x; });
    return number("--threads", "The most threads to use; all cores by default", 1, most_threads, true,
                  [&o](double n) { o.threads = static_cast<unsigned>(n); });
  }

  Command& random(const std::string& runs_help) {
    Options& o = options_;
    flag("--stochastic", "Treat the reactions as exact random events", o.stochastic);
    number("--seed", "Makes random runs repeatable; without it, the one that was used is printed", 0, largest_seed,
           true, [&o](double n) { o.seed = static_cast<std::uint64_t>(n); });
    return number("--runs", runs_help, 1, most_runs, true, [&o](double n) { o.runs = static_cast<std::size_t>(n); });
  }

  Command& ranges(const std::string& name, const std::string& help) {
    if (is_wanted_) app_.add_option(name, options_.ranges, help)->type_name("");
    return *this;
  }

  Command& selection(const std::string& help) {
    return text("--select", "A,B", help, [&o = options_](const std::string& list) { o.selection.push_back(list); });
  }

 private:
  CLI::App& app_;
  Options& options_;
  bool is_wanted_;
};

void declare_commands(const Line& line) {
  Options& o = line.options;
  Command(line, default_command, "Equations, equilibria, stability and a run; the default command", report_command)
      .model()
      .flag("--json", "Write JSON", o.json)
      .output("Write to a file; one that ends in .html is a lesson page with pictures");
  Command(line, "equations", "The equations and the Jacobian, and what follows in symbols; needs no values",
          equations_command)
      .model()
      .flag("--json", "Write JSON", o.json)
      .flag("--latex", "Write LaTeX, with each term underbraced by its reaction", o.latex)
      .output("Write to a file");
  Command(line, "simulate", "The run as CSV", simulate_command)
      .model()
      .number("--points", "The number of rows, evenly spaced with both ends; 201 by default", 2, most_rows, true,
              [&o](double n) { o.points = static_cast<std::size_t>(n); })
      .selection("The columns: species, formulas, parameters or expressions")
      .random("With more than one run, the columns are means, deviations and shares at zero")
      .output("Write to a file");
  Command(line, "plot", "A picture, as SVG, PNG or PDF", plot_command)
      .model()
      .text("--kind", "KIND", "time (the default), phase, contours or network",
            [&o](const std::string& kind) { o.kind = kind; })
      .text("--axes", "R,F", "The species of the plane, or the one of a phase line",
            [&o](const std::string& axes) { o.axes = axes; })
      .selection("The curves of a time plot")
      .random("The runs behind the band; 200 by default")
      .flag("--log", "Logarithmic amounts", o.logarithmic)
      .flag("--log-time", "Logarithmic time", o.logarithmic_time)
      .output("The picture: .svg, .png or .pdf");
  Command(line, "reactions", "Mass-action reactions that have the model's equations", reactions_command)
      .model()
      .output("Write to a file");
  Command(line, "scan", "A run for each point of a grid, as CSV or a picture", scan_command)
      .model()
      .ranges("GRID", "name=from:to:count, with :log for equal ratios; the last name varies fastest")
      .selection("The columns: species, formulas or expressions")
      .text("--measure", "A,B", "What to give of each run: final (the default), min, max, mean, period",
            [&o](const std::string& list) { o.measures = list; })
      .number("--after", "Leave the time before this out of min, max and mean", 0, 1e300, false,
              [&o](double time) { o.after = time; })
      .text("--shard", "K/N", "Only the Kth of N blocks of rows", [&o](const std::string& shard) { o.shard = shard; })
      .output("Write to a file; .svg, .png or .pdf draws curves, or a heat map for two names");
  Command(line, "bifurcation", "Every branch of equilibria as one parameter changes", bifurcation_command)
      .model()
      .ranges("RANGE", "name=from:to, or a name that has 'in [a, b]'")
      .flag("--json", "Write JSON", o.json)
      .text("--axes", "R,F", "The one or two species to draw", [&o](const std::string& axes) { o.axes = axes; })
      .output("Write to a file; .svg, .png or .pdf draws the diagram");
  Command(line, "convert", "The model as .rxn or SBML", convert_command)
      .model()
      .output("The new file: .rxn, .xml or .sbml");
  Command(line, "check", "The errors and warnings alone, or the text with them mended", check_command)
      .model()
      .flag("--fix", "Write the model with every fix applied that is not a guess", o.fix)
      .flag("--json", "Write JSON, with each fix as edits", o.json)
      .output("Write to a file");
  Command(line, "serve", "A live page with sliders, in your browser", serve_command)
      .text("MODEL", "", "The model's file; without one, the page opens on the examples",
            [&o](const std::string& path) { o.model = path; })
      .shared()
      .number("--port", "The port on this machine; 0, the default, is any that is free", 0, UINT16_MAX, true,
              [&o](double n) { o.port = static_cast<int>(n); })
      .flag("--no-browser", "Only print the address", o.no_browser);
  Command(line, "examples", "List the built-in examples, or print one", examples_command)
      .text("NAME", "", "The example to print", [&o](const std::string& name) { o.example = name; })
      .output("Write to a file");
}

/// `rxnrun model.rxn` means `rxnrun report model.rxn`.
void insert_default_command(std::vector<std::string>& arguments, const std::vector<std::string>& commands) {
  if (arguments.empty())
    throw UsageError("no model was given", "try 'rxnrun examples' for models to start from, or 'rxnrun --help'");
  std::string& first = arguments.front();
  if (first == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
    return;
  }
  if (std::ranges::count(commands, first) > 0 || first == "--help" || first == "-h" || first == "--version") return;
  std::error_code ignored;
  const bool looks_like_command =
      first.find_first_of("./-") == std::string::npos && !std::filesystem::exists(first, ignored);
  if (looks_like_command &&
      (!closest_name(first, commands).empty() || (arguments.size() > 1 && !arguments[1].starts_with('-')))) {
    throw UsageError(fmt::format("there is no command '{}'", first),
                     suggest_name(first, commands, "'rxnrun --help' lists the commands"));
  }
  arguments.insert(arguments.begin(), default_command);
}

[[noreturn]] void refuse_extras(const CLI::App& command) {
  const std::string extra = command.remaining().front();
  std::vector<std::string> known;
  for (const CLI::Option* option : command.get_options()) known.push_back(option->get_name());
  const std::string help = fmt::format("see 'rxnrun {} --help'", command.get_name());
  if (!extra.starts_with('-'))
    throw UsageError(fmt::format("'{}' was not expected here", extra),
                     extra.find('=') == std::string::npos ? help : "write --set " + extra);
  throw UsageError(fmt::format("'{}' has no option '{}'", command.get_name(), extra), suggest_name(extra, known, help));
}

}  // namespace

std::optional<Options> parse_options(std::vector<std::string> arguments) {
  const std::vector<std::string> given = arguments;
  Options options;
  CLI::App program("Derives a reaction model's equations, runs them, and reports every equilibrium and its stability.",
                   "rxnrun");
  program.set_version_flag("--version", "rxnrun " RXN_VERSION, "Print the version");
  program.require_subcommand(1);
  program.allow_extras();
  program.get_formatter()->label("SUBCOMMAND", "[COMMAND] MODEL");
  program.group("Commands");
  program.footer(
      "To start:\n  rxnrun examples rabbits_foxes > model.rxn\n  rxnrun model.rxn\n\n'rxnrun COMMAND --help' lists a "
      "command's options.");
  declare_commands({arguments, program, options});
  std::vector<std::string> commands;
  for (const CLI::App* command : program.get_subcommands({})) commands.push_back(command->get_name());
  insert_default_command(arguments, commands);
  std::ranges::reverse(arguments);
  try {
    program.parse(arguments);
  } catch (const CLI::ParseError& error) {
    std::error_code ignored;
    if (dynamic_cast<const CLI::RequiredError*>(&error) != nullptr && given.front() != default_command &&
        !program.get_subcommands().empty() && given.front() == program.get_subcommands().front()->get_name() &&
        std::filesystem::is_regular_file(given.front(), ignored)) {
      // A command with no model, where a file has its name: a new command must not take an old model's name.
      arguments = given;
      arguments.insert(arguments.begin(), default_command);
      return parse_options(std::move(arguments));
    }
    const std::string command =
        program.get_subcommands().empty() ? "" : program.get_subcommands().front()->get_name() + " ";
    if (error.get_exit_code() != 0) throw UsageError(error.what(), fmt::format("see 'rxnrun {}--help'", command));
    write_whole("", error.get_name() == "CallForVersion" ? fmt::format("{}\n", error.what()) : program.help());
    return std::nullopt;
  }
  for (const CLI::App* level : {program.get_subcommands().front(), &program}) {
    if (level->remaining_size() > 0) refuse_extras(*level);
  }
  if ((options.seed || options.runs) && !options.stochastic)
    throw UsageError("--seed and --runs are for random runs", "add --stochastic");
  return options;
}

}  // namespace rxn::cli
