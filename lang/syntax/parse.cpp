#include "lang/syntax/parse.hpp"

#include <algorithm>

#include "lang/syntax/grammar.hpp"
#include "lang/syntax/hints.hpp"

namespace rxn::syntax {
namespace {

/// Parses from `offset` and moves it on. Throws Fault.
template <class Rule>
Node parse_one(const Source& source, std::size_t& offset) {
  const std::string& text = source.text();
  grammar::Input in(text.data() + offset, text.data() + text.size(), "");
  grammar::State state{source};
  constexpr std::size_t usual_nodes = 16;
  state.nodes.reserve(usual_nodes);
  tao::pegtl::parse<Rule>(in, state);
  offset = state.offset(in.current());
  return std::move(state.nodes.back());
}

std::size_t next_statement(const Source& source, std::size_t offset) {
  const std::string& text = source.text();
  grammar::Input in(text.data() + offset, text.data() + text.size(), "");
  for (grammar::skip_blanks(in, true); !in.empty() && in.peek_char() == ';'; grammar::skip_blanks(in, true)) in.bump();
  return in.current() - text.data();
}

class FileParser {
 public:
  FileParser(const Source& source, ErrorList& errors) : source_(source), errors_(errors), explainer_(source) {}

  File run() {
    while ((offset_ = next_statement(source_, offset_)) < source_.text().size()) {
      try {
        place(parse_one<grammar::statement>(source_, offset_));
      } catch (const Fault& fault) {
        recover(fault);
      }
    }
    if (!open_modules_.empty()) {
      errors_.add({open_modules_.front().span, "this module is never closed", "end its body with '}'"});
      file_.skipped.push_back({&source_, open_modules_.front().span.begin, static_cast<std::uint32_t>(offset_)});
    }
    return std::move(file_);
  }

 private:
  void place(Node statement) {
    if (statement.form == Form::module) {
      if (!open_modules_.empty()) {
        errors_.add({statement.span, "a module cannot be defined inside another",
                     "close the first one with '}'; one module may still use another"});
      }
      statement.children.push_back({Form::body, statement.span});
      open_modules_.push_back(std::move(statement));
    } else if (statement.form != Form::module_end) {
      (open_modules_.empty() ? file_.statements : open_modules_.back().children.back().children)
          .push_back(std::move(statement));
    } else if (open_modules_.empty()) {
      errors_.add({statement.span, "this '}' closes no module", "remove it"});
    } else {
      if (open_modules_.back().form == Form::module) file_.statements.push_back(std::move(open_modules_.back()));
      open_modules_.pop_back();
    }
  }

  void recover(const Fault& fault) {
    auto [diagnostic, statement] = explainer_.explain(offset_, fault);
    errors_.add(std::move(diagnostic));
    // After a broken heading, the module's body and its '}' are still to come.
    if (std::ranges::count(statement.text(), '{') > std::ranges::count(statement.text(), '}')) {
      open_modules_.push_back({Form::body, statement, {{Form::body, statement}}});
    }
    file_.skipped.push_back(statement);
    offset_ = std::max<std::size_t>(statement.end, offset_ + 1);
  }

  const Source& source_;
  ErrorList& errors_;
  Explainer explainer_;
  File file_;
  std::vector<Node> open_modules_;
  std::size_t offset_ = 0;
};

}  // namespace

File parse(const Source& source, ErrorList& errors) { return FileParser(source, errors).run(); }

std::optional<Fault> first_fault(const std::string& text) {
  const Source source("", text);
  try {
    for (std::size_t offset = 0; (offset = next_statement(source, offset)) < source.text().size();)
      parse_one<grammar::statement>(source, offset);
    return std::nullopt;
  } catch (const Fault& fault) {
    return fault;
  }
}

Node parse_expression(const Source& source) {
  std::size_t offset = 0;
  try {
    return parse_one<grammar::lone_expression>(source, offset);
  } catch (const Fault& fault) {
    throw InputError(Explainer(source).explain(0, fault).diagnostic);
  }
}

std::string string_value(const Node& string) {
  const std::u32string codes = code_points(string.text());
  std::string value;
  for (std::size_t i = 1; i + 1 < codes.size(); ++i) {
    if (codes[i] == '\\' && (codes[i + 1] == '"' || codes[i + 1] == '\\')) ++i;
    value += to_utf8(codes[i]);
  }
  return value;
}

}  // namespace rxn::syntax
