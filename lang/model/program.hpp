#pragma once

#include <deque>
#include <functional>
#include <map>
#include <set>

#include "lang/model/model.hpp"
#include "lang/syntax/parse.hpp"

namespace rxn {

/// Gives the bytes of the file that a `use "…"` names, or throws InputError.
using FileLoader = std::function<std::string(const std::filesystem::path&)>;

struct Scope;

/// A piece of syntax, with the scope in which its names are read.
struct Scoped {
  const syntax::Node* node = nullptr;
  const Scope* scope = nullptr;

  [[nodiscard]] Scoped operator[](std::size_t position) const { return {&(*node)[position], scope}; }
  [[nodiscard]] Origin origin() const;
};

/// A file, or one use of a module.
struct Scope {
  /// Functions and modules, by name.
  std::map<std::string, Scoped> functions{}, modules{};
  /// Where to look for other functions and modules: the used files, or the file that defines the module.
  std::vector<const Scope*> outer{};
  std::map<std::string, Scoped> arguments{};
  /// Ends each private name, as in `k_decay1`.
  std::string suffix{};
  /// The use in the model's own file that led here.
  Span use{};

  [[nodiscard]] std::optional<Scoped> find_function(const std::string& name) const;
  [[nodiscard]] std::optional<Scoped> find_module(const std::string& name) const;
  /// For suggestions.
  [[nodiscard]] std::vector<std::string> visible_names(std::map<std::string, Scoped> Scope::* table) const;
};

[[noreturn]] inline void refuse(Scoped piece, std::string message, std::string help = "") {
  throw InputError(piece.origin().error(std::move(message), std::move(help)));
}

/// Follows a module's parameter back to what was passed for it. Anything else is returned as it is.
Scoped follow_arguments(Scoped piece);
/// What the model calls a name that is no module's parameter.
std::string model_name(Scoped name);

/// A model's file with the files that it uses, and with every use of a module replaced by its statements.
class Program {
 public:
  Program(std::shared_ptr<const Source> source, FileLoader loader, ErrorList& errors);

  [[nodiscard]] const std::vector<Scoped>& statements() const { return statements_; }
  [[nodiscard]] const Scope& top() const { return files_.front().scope; }
  /// The model's own file, as it was parsed.
  [[nodiscard]] const syntax::File& own_file() const { return files_.front().syntax; }
  [[nodiscard]] const Source& own_source() const { return *files_.front().source; }
  [[nodiscard]] std::vector<std::shared_ptr<const Source>> sources() const;
  /// Whether a statement with an error mentions the name, which may be why it seems to be missing.
  [[nodiscard]] bool excuses(const std::string& name) const { return excused_.contains(name); }
  void excuse(Span statement);
  /// Says where a standard library file defines the name, or what it may misspell.
  [[nodiscard]] static std::string advise(const std::string& name, const std::vector<std::string>& known);

 private:
  struct File {
    std::shared_ptr<const Source> source;
    syntax::File syntax;
    Scope scope{};
    bool loading = true;
  };

  File& load(std::shared_ptr<const Source> source);
  const File& load_used(const syntax::Node& use);
  void define(const syntax::Node& statement, Scope& scope);
  void expand(const std::vector<syntax::Node>& statements, const Scope& scope);
  void expand_use(Scoped use);
  std::string fresh_suffix(const std::string& module);

  FileLoader loader_;
  ErrorList& errors_;
  std::deque<File> files_;
  std::deque<Scope> scopes_;
  std::vector<Scoped> statements_;
  std::vector<const syntax::Node*> open_modules_;
  std::map<std::string, std::pair<std::string, std::size_t>> suffixes_;
  std::set<std::string> excused_;
  std::size_t module_statements_ = 0;
  bool lacks_a_file_ = false;
};

}  // namespace rxn
