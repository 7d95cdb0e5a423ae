#pragma once

#include <iterator>
#include <tao/pegtl.hpp>
#include <tao/pegtl/contrib/analyze_traits.hpp>

#include "lang/support/limits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/syntax/fault.hpp"
#include "lang/syntax/tree.hpp"

/// PEGTL rules that need the parser's state: they build the tree, track brackets and report faults.
namespace rxn::grammar {

namespace pegtl = tao::pegtl;
using Input = pegtl::memory_input<pegtl::tracking_mode::lazy, pegtl::eol::lf, const char*>;

struct State {
  const Source& source;
  std::vector<syntax::Node> nodes{};
  std::size_t parts = 0;
  int depth = 0;
  /// The innermost open bracket. Inside one, a line end is a blank.
  const char* bracket = nullptr;

  [[nodiscard]] std::uint32_t offset(const char* position) const { return position - source.text().data(); }
  [[noreturn]] void fail(syntax::Expected expected, const char* position) const {
    throw syntax::Fault{expected, offset(position), bracket == nullptr ? std::nullopt : std::optional(offset(bracket))};
  }
};

inline Character peek(const Input& in) {
  return in.empty() ? Character{0, 0} : first_character({in.current(), in.size()});
}

inline void skip_blanks(Input& in, bool across_lines) {
  if (!in.empty() && in.peek_char() > '#' && in.peek_char() <= '~') return;
  for (Character next = peek(in); next.bytes > 0; next = peek(in)) {
    if (next.code == '#') {
      while (!in.empty() && in.peek_char() != '\n') in.bump_in_this_line();
    } else if (is_blank(next.code) || (across_lines && next.code == '\n')) {
      in.bump_in_this_line(next.bytes);
    } else {
      return;
    }
  }
}

/// A rule whose `run` does the matching, and which the grammar's analysis takes for `Like`.
template <class Self, class Like>
struct Custom {
  using rule_t = Custom;
  using subs_t = pegtl::type_list<Like>;

  template <pegtl::apply_mode Mode, pegtl::rewind_mode, template <class...> class, template <class...> class>
  static bool match(Input& in, State& state) {
    return Self::template run<Mode>(in, state);
  }
};

/// Matches `Rule`, or leaves the input and the tree as they were.
template <class Rule, pegtl::apply_mode Mode>
bool attempt(Input& in, State& state) {
  const auto nodes = std::ssize(state.nodes);
  if (pegtl::normal<Rule>::template match<Mode, pegtl::rewind_mode::required, pegtl::nothing, pegtl::normal>(in,
                                                                                                             state)) {
    return true;
  }
  state.nodes.erase(state.nodes.begin() + nodes, state.nodes.end());
  return false;
}

template <bool (*Test)(char32_t)>
struct character : Custom<character<Test>, pegtl::any> {
  template <pegtl::apply_mode>
  static bool run(Input& in, State& /*state*/) {
    const Character next = peek(in);
    if (next.bytes == 0 || !Test(next.code)) return false;
    in.bump_in_this_line(next.bytes);
    return true;
  }
};

/// Spaces and comments; line ends too with `AcrossLines` or inside brackets.
template <bool AcrossLines>
struct blanks : Custom<blanks<AcrossLines>, pegtl::success> {
  template <pegtl::apply_mode>
  static bool run(Input& in, State& state) {
    skip_blanks(in, AcrossLines || state.bracket != nullptr);
    return true;
  }
};

/// Moves the nodes from `first` on into a new one.
[[gnu::noinline]] inline void close_node(syntax::Form form, std::ptrdiff_t first, Span span, State& state) {
  if (++state.parts > limits::statement_parts) state.fail(syntax::Expected::shorter_statement, span.text().data());
  const auto children = state.nodes.begin() + first;
  syntax::Node node{form, span, {std::make_move_iterator(children), std::make_move_iterator(state.nodes.end())}};
  state.nodes.erase(children, state.nodes.end());
  state.nodes.push_back(std::move(node));
}

/// Makes a node of what `Rule` matches. With `Fold`, a single child stands for itself.
template <syntax::Form Form, bool Fold, class Rule>
struct build : Custom<build<Form, Fold, Rule>, Rule> {
  template <pegtl::apply_mode Mode>
  static bool run(Input& in, State& state) {
    auto rewind = in.mark<pegtl::rewind_mode::required>();
    skip_blanks(in, state.bracket != nullptr);
    const char* begin = in.current();
    const auto first = std::ssize(state.nodes);
    if (!attempt<Rule, Mode>(in, state)) return false;
    if (Mode == pegtl::apply_mode::action && !(Fold && std::ssize(state.nodes) == first + 1)) {
      close_node(Form, first, {&state.source, state.offset(begin), state.offset(in.current())}, state);
    }
    return rewind(true);
  }
};

/// The intent is clear by now, so a mismatch is the user's error.
template <syntax::Expected What, class Rule>
struct expect : Custom<expect<What, Rule>, Rule> {
  template <pegtl::apply_mode Mode>
  static bool run(Input& in, State& state) {
    if (attempt<Rule, Mode>(in, state)) return true;
    skip_blanks(in, state.bracket != nullptr);
    state.fail(What, in.current());
  }
};

/// One level of recursion, which is limited so that the stack is safe. With `Bracket`, one has just opened.
template <bool Bracket, class Rule>
struct nested : Custom<nested<Bracket, Rule>, Rule> {
  template <pegtl::apply_mode Mode>
  static bool run(Input& in, State& state) {
    if (++state.depth > limits::bracket_nesting)
      state.fail(syntax::Expected::less_nesting, in.current() - (Bracket ? 1 : 0));
    const char* outer = std::exchange(state.bracket, Bracket ? in.current() - 1 : state.bracket);
    const bool matched = attempt<Rule, Mode>(in, state);
    state.bracket = outer;
    --state.depth;
    return matched;
  }
};

}  // namespace rxn::grammar

template <class Name, class Self, class Like>
struct tao::pegtl::analyze_traits<Name, rxn::grammar::Custom<Self, Like>> : analyze_seq_traits<Like> {};
