#include "lang/model/program.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "lang/support/limits.hpp"
#include "lang/support/unicode.hpp"
#include "stdlib/library.hpp"

namespace rxn {
namespace {

using syntax::Form;
using syntax::Node;
using Table = std::map<std::string, Scoped> Scope::*;

/// The scope and those that it can see, nearest first, each once.
std::vector<const Scope*> visible_scopes(const Scope& scope) {
  std::vector<const Scope*> scopes{&scope};
  for (std::size_t i = 0; i < scopes.size(); ++i) {
    for (const Scope* outer : scopes[i]->outer) {
      if (std::ranges::find(scopes, outer) == scopes.end()) scopes.push_back(outer);
    }
  }
  return scopes;
}

std::optional<Scoped> look_up(const Scope& scope, Table table, const std::string& name) {
  for (const Scope* each : visible_scopes(scope)) {
    if (const auto found = (each->*table).find(name); found != (each->*table).end()) return found->second;
  }
  return std::nullopt;
}

std::shared_ptr<const Source> library_source(const EmbeddedFile& file) {
  return std::make_shared<const Source>(fmt::format("<{}>", file.name), std::string(file.text));
}

std::string name_list(const Node& names) {
  std::vector<std::string_view> texts;
  for (const Node& name : names.children) texts.push_back(name.text());
  return fmt::format("{}", fmt::join(texts, ", "));
}

}  // namespace

Origin Scoped::origin() const { return {node->span, scope->use}; }

std::optional<Scoped> Scope::find_function(const std::string& name) const {
  return look_up(*this, &Scope::functions, name);
}

std::optional<Scoped> Scope::find_module(const std::string& name) const {
  return look_up(*this, &Scope::modules, name);
}

std::vector<std::string> Scope::visible_names(Table table) const {
  std::vector<std::string> names;
  for (const Scope* scope : visible_scopes(*this)) {
    for (const auto& [name, definition] : scope->*table) names.push_back(name);
  }
  return names;
}

Scoped follow_arguments(Scoped piece) {
  while (piece.node->form == Form::name && !piece.scope->arguments.empty()) {
    const auto argument = piece.scope->arguments.find(canonical_name(piece.node->text()));
    if (argument == piece.scope->arguments.end()) break;
    piece = argument->second;
  }
  return piece;
}

std::string model_name(Scoped name) {
  std::string text = canonical_name(name.node->text());
  return text == "t" || text == "pi" ? text : text + name.scope->suffix;
}

Program::Program(std::shared_ptr<const Source> source, FileLoader loader, ErrorList& errors)
    : loader_(std::move(loader)), errors_(errors) {
  const File& file = load(std::move(source));
  expand(file.syntax.statements, file.scope);
}

std::vector<std::shared_ptr<const Source>> Program::sources() const {
  std::vector<std::shared_ptr<const Source>> all;
  for (const File& file : files_) all.push_back(file.source);
  return all;
}

void Program::excuse(Span statement) {
  std::string word;
  constexpr std::size_t most_bytes = 100'000;
  for (const char32_t code : code_points(statement.text().substr(0, most_bytes)) + U' ') {
    if (word.empty() ? starts_name(code) : continues_name(code)) {
      word += to_utf8(code);
    } else if (!word.empty()) {
      // The d may be that of dx/dt.
      if (word.starts_with('d')) excused_.insert(canonical_name(word.substr(1)));
      excused_.insert(canonical_name(std::exchange(word, "")));
    }
  }
}

std::string Program::advise(const std::string& name, const std::vector<std::string>& known) {
  for (const EmbeddedFile& file : library_files()) {
    for (const auto& heading : {fmt::format("\nmodule {}(", name), fmt::format("\n{}(", name)}) {
      if (file.text.find(heading) != std::string_view::npos) return fmt::format("add the line: use {}", file.name);
    }
  }
  return suggest_name(name, known);
}

Program::File& Program::load(std::shared_ptr<const Source> source) {
  syntax::File syntax = syntax::parse(*source, errors_);
  File& file = files_.emplace_back(std::move(source), std::move(syntax));
  for (const Span statement : file.syntax.skipped) excuse(statement);
  for (const Node& statement : file.syntax.statements) {
    define(statement, file.scope);
    if (statement.form != Form::use) continue;
    try {
      file.scope.outer.push_back(&load_used(statement).scope);
    } catch (const InputError& error) {
      if (error.diagnostics().size() > 1) throw;
      Diagnostic diagnostic = error.diagnostics().front();
      diagnostic.place = statement[0].span;
      errors_.add(std::move(diagnostic));
      lacks_a_file_ = true;
    }
  }
  file.loading = false;
  return file;
}

const Program::File& Program::load_used(const Node& use) {
  std::string name;
  const EmbeddedFile* library = nullptr;
  if (use[0].form == Form::name) {
    library = find_file(library_files(), use[0].text());
    if (library == nullptr) {
      const auto names = file_names(library_files());
      throw InputError(Diagnostic{
          {},
          fmt::format("the standard library has no '{}'", use[0].text()),
          suggest_name(use[0].text(), names,
                       fmt::format("it has {}; name a file of your own in quotes", fmt::join(names, ", ")))});
    }
    name = fmt::format("<{}>", library->name);
  } else {
    name = (std::filesystem::path(use.span.source->name()).parent_path() / syntax::string_value(use[0]))
               .lexically_normal();
  }
  for (const File& file : files_) {
    if (std::filesystem::path(file.source->name()).lexically_normal() != name) continue;
    if (!file.loading) return file;
    throw InputError(Diagnostic{{},
                                fmt::format("'{}' is already being read: these files use each other in a cycle", name),
                                "move what they share into a file of its own"});
  }
  if (files_.size() > limits::used_files) {
    throw InputError(fmt::format("the model uses more than the limit of {} files", limits::used_files));
  }
  return load(library != nullptr ? library_source(*library) : std::make_shared<const Source>(name, loader_(name)));
}

void Program::define(const Node& statement, Scope& scope) {
  if (statement.form != Form::function && statement.form != Form::module) return;
  const Scoped definition{&statement, &scope};
  auto& table = statement.form == Form::function ? scope.functions : scope.modules;
  const auto [entry, added] = table.emplace(canonical_name(statement[0].text()), definition);
  if (!added) {
    errors_.add(definition[0]
                    .origin()
                    .error(fmt::format("'{}' is defined twice", entry->first), "rename or remove one")
                    .with_note(entry->second[0].node->span, "it is first defined here"));
  }
  std::set<std::string> parameters;
  for (const Node& parameter : statement[1].children) {
    if (parameters.insert(canonical_name(parameter.text())).second) continue;
    errors_.add({parameter.span, fmt::format("'{}' is listed twice", parameter.text()), "give each its own name"});
  }
}

void Program::expand(const std::vector<Node>& statements, const Scope& scope) {
  for (const Node& statement : statements) {
    const Scoped scoped{&statement, &scope};
    const bool in_module = !open_modules_.empty();
    if (in_module && ++module_statements_ > limits::module_statements) {
      errors_.add({scope.use, fmt::format("the modules expand to more than the limit of {} statements",
                                          limits::module_statements)});
      errors_.throw_if_any();
    }
    const bool whole_model = statement.form == Form::use || statement.form == Form::title ||
                             statement.form == Form::end_time || statement.form == Form::start;
    if (in_module && whole_model) {
      errors_.add(scoped.origin().error("this statement cannot stand in a module", "move it outside the braces"));
    } else if (statement.form == Form::module_use &&
               (statement[0].text() != "require" || statement.size() != 2 || scope.find_module("require"))) {
      expand_use(scoped);
    } else if (statement.form != Form::module && statement.form != Form::function && statement.form != Form::use) {
      statements_.push_back(scoped);
    }
  }
}

void Program::expand_use(Scoped use) {
  const std::string name = canonical_name(use[0].node->text());
  const auto refuse = [&](std::string message, std::string help) {
    if (!excuses(name) && !lacks_a_file_) errors_.add(use[0].origin().error(std::move(message), std::move(help)));
    excuse(use.node->span);
  };
  const auto module = use.scope->find_module(name);
  if (!module)
    return refuse(fmt::format("there is no module '{}'", name),
                  advise(name, use.scope->visible_names(&Scope::modules)));
  const Node& parameters = (*module->node)[1];
  if (parameters.size() != use.node->size() - 1) {
    return refuse(fmt::format("the module '{}' takes {} argument{}, not {}", name, parameters.size(),
                              parameters.size() == 1 ? "" : "s", use.node->size() - 1),
                  fmt::format("it is defined as {}({})", name, name_list(parameters)));
  }
  if (std::ranges::find(open_modules_, module->node) != open_modules_.end()) {
    return refuse(fmt::format("the module '{}' uses itself, so it would never end", name), "remove this use");
  }
  if (std::ssize(open_modules_) >= limits::module_nesting) {
    return refuse(fmt::format("modules are nested deeper than the limit of {} levels", limits::module_nesting), "");
  }
  Scope& scope = scopes_.emplace_back(Scope{.outer = {module->scope},
                                            .suffix = fresh_suffix(name),
                                            .use = open_modules_.empty() ? use.node->span : use.scope->use});
  for (std::size_t i = 0; i < parameters.size(); ++i)
    scope.arguments.emplace(canonical_name(parameters[i].text()), use[i + 1]);
  const auto& body = (*module->node)[2].children;
  for (const Node& statement : body) define(statement, scope);
  open_modules_.push_back(module->node);
  expand(body, scope);
  open_modules_.pop_back();
}

std::string Program::fresh_suffix(const std::string& module) {
  auto& [stem, uses] = suffixes_[module];
  if (uses == 0) {
    // No name that a user wrote may end in the suffix, and the count must stay apart from the module's own digits.
    stem = "_" + module + (std::isdigit(static_cast<unsigned char>(module.back())) != 0 ? "_" : "");
    const auto is_taken = [&](const File& file) {
      const std::string& text = file.source->text();
      for (auto at = text.find(stem); at != std::string::npos; at = text.find(stem, at + 1)) {
        if (std::isdigit(static_cast<unsigned char>(text[at + stem.size()])) != 0) return true;
      }
      return false;
    };
    const auto clashes = [&](const auto& other) {
      const std::string& taken = other.second.first;
      return other.first != module && (taken.ends_with(stem) || stem.ends_with(taken));
    };
    for (int tries = 0; std::ranges::any_of(files_, is_taken) || std::ranges::any_of(suffixes_, clashes); ++tries) {
      stem += static_cast<char>('a' + tries % ('z' - 'a'));
    }
  }
  return fmt::format("{}{}", stem, ++uses);
}

}  // namespace rxn
