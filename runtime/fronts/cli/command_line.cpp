#include "runtime/fronts/cli/command_line.hpp"

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include "runtime/engine/requests/capabilities.hpp"
#include "runtime/fronts/cli/output.hpp"
#include "runtime/fronts/cli/serve_command.hpp"
#include "runtime/fronts/cli/terminal.hpp"

namespace rxn::cli {
namespace {

using engine::Capability;
using engine::Option;

constexpr const char* default_command = "report";

const std::vector<Capability>& all_commands() {
  static const std::vector<Capability> commands = [] {
    std::vector<Capability> all = engine::capabilities();
    std::erase_if(all, [](const Capability& each) { return each.is_for_programs; });
    all.insert(all.end() - 1, serve_command());
    return all;
  }();
  return commands;
}

void declare_option(CLI::App& command, const Option& option) {
  switch (option.kind) {
    case Option::Kind::flag:
      command.add_flag_callback(wording().option(option.name), [take = option.take] { take(""); }, option.help);
      break;
    case Option::Kind::operand:
      command.add_option_function<std::string>(option.placeholder, option.take, option.help)
          ->type_name("")
          ->trigger_on_parse();
      break;
    case Option::Kind::operands:
      command
          .add_option_function<std::vector<std::string>>(
              option.placeholder,
              [take = option.take](const std::vector<std::string>& values) { std::ranges::for_each(values, take); },
              option.help)
          ->type_name("");
      break;
    default:
      command.add_option_function<std::string>(wording().option(option.name), option.take, option.help)
          ->type_name(option.placeholder)
          ->trigger_on_parse();
  }
}

void declare_arguments(CLI::App& command, const Capability& capability, engine::Request& request, CommandLine& line) {
  if (capability.takes_model) {
    declare_option(command, {Option::Kind::operand, "model", "MODEL",
                             "A .rxn, SBML or BioNetGen .net file, or - for standard input",
                             [&line](const std::string& path) { line.model = path; }});
    command.get_option("MODEL")->required();
  }
  engine::OptionList options(wording());
  request.declare(options);
  for (const Capability::Offer& offer : capability.offers) {
    if (offer.help.empty()) continue;
    options.add({Option::Kind::flag, std::string(engine::facts_of(offer.format).name), "", std::string(offer.help),
                 [&line, format = offer.format](const std::string&) { line.formats.push_back(format); }});
  }
  for (const Option& option : options.all()) declare_option(command, option);
  if (capability.help_for_file.empty()) return;
  command
      .add_option_function<std::string>(
          "-o,--output", [&line](const std::string& path) { line.output = path == "-" ? "" : path; },
          std::string(capability.help_for_file))
      ->type_name("FILE")
      ->trigger_on_parse();
}

/// Arguments are left out for a command that the line does not name, as all commands together take longer than a
/// small model's run.
void declare_commands(CLI::App& program, const std::vector<std::string>& arguments, CommandLine& line,
                      std::vector<std::unique_ptr<engine::Request>>& requests) {
  for (const Capability& capability : all_commands()) {
    CLI::App& command = *program.add_subcommand(std::string(capability.name), std::string(capability.summary));
    command.footer("");
    if (std::ranges::count(arguments, capability.name) == 0) continue;
    declare_arguments(command, capability, *requests.emplace_back(capability.make()), line);
    command.callback([&line, &capability, &requests, index = requests.size() - 1] {
      line.capability = &capability;
      line.request = std::move(requests[index]);
    });
  }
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

/// Alone, plot's --data chooses a format, and the model may follow it. With a file beside the model, it names a table.
/// Gives whether there was such a file.
bool name_data_file(std::vector<std::string>& arguments) {
  const auto is_word = [](const std::string& argument) { return !argument.starts_with('-'); };
  const auto flag = std::ranges::adjacent_find(
      arguments, [&](const std::string& first, const std::string& next) { return first == "--data" && is_word(next); });
  if (arguments.front() != "plot" || flag == arguments.end()) return false;
  *flag = "--data-file";
  return true;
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

std::optional<CommandLine> parse_command_line(std::vector<std::string> arguments) {
  const std::vector<std::string> given = arguments;
  std::vector<std::string> commands;
  for (const Capability& capability : all_commands()) commands.emplace_back(capability.name);
  insert_default_command(arguments, commands);
  for (std::string& argument : arguments) {
    if (arguments.front() == "plot" && argument.starts_with("--data=") && argument.find('.') != std::string::npos)
      argument.insert(argument.find('='), "-file");
  }
  CommandLine line;
  std::vector<std::unique_ptr<engine::Request>> requests;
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
  declare_commands(program, arguments, line, requests);
  std::ranges::reverse(arguments);
  try {
    program.parse(arguments);
  } catch (const CLI::ParseError& error) {
    const std::string command = program.get_subcommands().empty() ? "" : program.get_subcommands().front()->get_name();
    std::error_code ignored;
    if (dynamic_cast<const CLI::RequiredError*>(&error) != nullptr && given.front() != default_command &&
        given.front() == command && std::filesystem::is_regular_file(command, ignored)) {
      // A command with no model, where a file has its name: a new command must not take an old model's name.
      arguments = given;
      arguments.insert(arguments.begin(), default_command);
      return parse_command_line(std::move(arguments));
    }
    if (error.get_exit_code() != 0)
      throw UsageError(error.what(), fmt::format("see 'rxnrun {}--help'", command.empty() ? "" : command + " "));
    write_whole("", error.get_name() == "CallForVersion" ? fmt::format("{}\n", error.what()) : program.help());
    return std::nullopt;
  }
  for (const CLI::App* level : {program.get_subcommands().front(), &program}) {
    if (level->remaining_size() == 0) continue;
    if (arguments = given; !level->remaining().front().starts_with('-') && name_data_file(arguments))
      return parse_command_line(std::move(arguments));
    refuse_extras(*level);
  }
  return line;
}

}  // namespace rxn::cli
