#include "lang/syntax/latex.hpp"

#include <fmt/format.h>

#include <map>

#include "lang/support/limits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn::syntax {
namespace {

bool is_latin_letter(char byte) { return is_capital(byte) || is_small_letter(byte); }

/// Commands that take no argument, and stand for a sign or for nothing.
const std::map<std::string_view, std::string_view>& latex_signs() {
  static const std::map<std::string_view, std::string_view> signs = [] {
    std::map<std::string_view, std::string_view> table;
    for (const auto& [text, commands] : std::initializer_list<std::pair<std::string_view, std::string_view>>{
             {"",
              "displaystyle textstyle nonumber notag big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr rm it bf "
              "limits"},
             {"*", "cdot times ast"},
             {"/", "div"},
             {" <= ", "le leq"},
             {" >= ", "ge geq"},
             {" != ", "ne neq"},
             {" := ", "coloneqq equiv"},
             {" -> ", "to rightarrow longrightarrow"},
             {" ⇌ ", "rightleftharpoons leftrightharpoons leftrightarrow longleftrightarrow rightleftarrows"},
             {"∅", "emptyset varnothing"},
             {"|", "lvert rvert vert"},
             {"'", "prime"},
             {"d", "partial"}}) {
      for (const std::string_view command : split_outside_brackets(commands, ' ')) table.emplace(command, text);
    }
    return table;
  }();
  return signs;
}

std::string without_spaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

class LatexReader {
 public:
  LatexReader(std::string_view latex, std::string_view& unknown_command, int depth)
      : rest_(latex), unknown_command_(unknown_command), depth_(depth) {}

  std::string run() {
    if (depth_ > limits::bracket_nesting) fail(rest_.substr(0, 1));
    while (!rest_.empty() && unknown_command_.empty()) read_piece();
    return std::string(trim(text_));
  }

 private:
  /// What must come between the text so far and a following operand.
  enum class Gap : std::uint8_t { none, space, times };

  void fail(std::string_view command) {
    if (unknown_command_.empty()) unknown_command_ = command;
  }

  std::string_view take(std::size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  bool skip(std::string_view start) { return rest_.starts_with(start) && !take(start.size()).empty(); }

  /// The backslash and its letters, or its one sign.
  [[nodiscard]] std::size_t command_length() const {
    const std::size_t letters = std::ranges::find_if_not(rest_.substr(1), is_latin_letter) - rest_.begin();
    return letters > 1 || rest_.size() == 1 ? letters : 1 + first_character(rest_.substr(1)).bytes;
  }

  std::string plain(std::string_view latex) { return LatexReader(latex, unknown_command_, depth_ + 1).run(); }

  /// What stands in the bracket that comes next.
  std::string_view take_group(char open, char close) {
    int depth = 0;
    for (std::size_t i = 0; i < rest_.size(); ++i) {
      depth += static_cast<int>(rest_[i] == open) - static_cast<int>(rest_[i] == close);
      if (depth == 0) return take(i + 1).substr(1, i - 1);
    }
    fail(rest_.substr(0, 1));
    return take(rest_.size());
  }

  /// A group, or else one command or character.
  std::string_view take_token() {
    rest_ = after_blanks(rest_);
    if (rest_.empty()) return rest_;
    if (rest_.starts_with('{')) return take_group('{', '}');
    return take(rest_.starts_with('\\') ? command_length() : first_character(rest_).bytes);
  }

  /// A command comes with its own arguments, as in x^\frac{1}{2}.
  std::string_view take_argument() {
    const std::string_view start = after_blanks(rest_);
    const std::string_view token = take_token();
    const std::string_view name = start.starts_with('\\') ? token.substr(1) : "";
    if (!is_fraction(name) && !is_style(name) && name != "sqrt") return token;
    if (rest_.starts_with('[')) take_group('[', ']');
    take_token();
    if (is_fraction(name)) take_token();
    return start.substr(0, start.size() - rest_.size());
  }

  std::string argument() { return plain(take_argument()); }
  std::string option() { return rest_.starts_with('[') ? plain(take_group('[', ']')) : ""; }

  void put(std::string_view piece, Gap after = Gap::none) {
    if (piece.empty()) return;
    if (piece.starts_with(' ') && (text_.empty() || text_.ends_with(' ') || text_.ends_with('(')))
      piece.remove_prefix(1);
    if (piece.empty() || piece == " ") {
      text_ += piece;
      return;
    }
    if (piece.starts_with(')') || piece.starts_with(';')) text_.resize(before_blanks(text_).size());
    const bool is_word = continues_name(first_code(piece)) && !piece.starts_with('_');
    if (gap_ == Gap::times && (is_word || is_one_of(first_code(piece), U"(["))) {
      text_.resize(before_blanks(text_).size());
      text_ += '*';
    } else if (gap_ == Gap::space && is_word && !text_.ends_with(' ')) {
      text_ += ' ';
    }
    text_ += piece;
    gap_ = after;
  }

  /// Something that must not run into its neighbours.
  void put_apart(std::string_view piece, Gap gap) {
    const char32_t last = last_code(before_blanks(text_));
    if (gap_ != Gap::times && (continues_name(last) || last == ')')) gap_ = gap;
    put(piece, gap);
  }

  [[nodiscard]] std::string_view statement() const {
    return trim(std::string_view(text_).substr(text_.rfind(';') + 1));
  }

  void end_statement() {
    while (text_.ends_with(' ') || text_.ends_with(',')) text_.pop_back();
    if (!statement().empty() && !plain_rest_is_empty()) put("; ");
  }

  [[nodiscard]] bool plain_rest_is_empty() const {
    return !holds(rest_, "=") && !holds(rest_, "arrow") && !holds_arrow(rest_);
  }

  void read_piece() {
    const char byte = rest_[0];
    if (byte == '\\') return read_command(take(command_length()));
    if (byte == '{') return read_group();
    if (skip("_")) return read_subscript();
    if (skip("^")) return read_superscript();
    if (skip("$") || skip("&")) return;
    const std::string_view character = take(first_character(rest_).bytes);
    put(byte == '~' || is_blank(first_code(character)) ? " " : character);
  }

  void read_group() {
    const std::string_view latex = take_group('{', '}');
    const std::string inner = plain(latex);
    const bool only_sets_type = latex.starts_with("\\rm") || latex.starts_with("\\bf") || inner.empty() || inner == ",";
    put(only_sets_type ? inner : "(" + inner + ")");
  }

  void read_subscript() {
    gap_ = Gap::none;
    // People write k_on for k_{on}.
    if (!rest_.starts_with('{') && !rest_.starts_with('\\')) return put("_");
    const bool is_styled = rest_.starts_with("\\text") || rest_.starts_with("\\math");
    if (is_styled) take(command_length());
    std::string name = "_";
    for (const char byte : argument()) {
      if (byte != ' ' && byte != ',') name += byte == '-' ? 'm' : byte == '+' ? 'p' : byte;
    }
    if (!is_name(name)) fail("_");
    put(name, Gap::space);
  }

  void read_superscript() {
    text_.resize(before_blanks(text_).size());
    gap_ = Gap::none;
    // LaTeX raises one letter, as in x^ny, but whoever writes e^kt or x^10 means more.
    const bool is_one_letter =
        starts_name(first_code(rest_)) && !text_.ends_with('e') && !holds(leading_word(rest_), "_");
    if (!is_one_letter && !is_one_of(first_code(rest_), U"{\\*+")) return put("^");
    if (rest_.starts_with("\\left")) return put("^");
    const Gap gap = awaits_argument() ? Gap::space : Gap::times;
    const std::string exponent = argument();
    if (exponent == "*") return put("_star", Gap::space);
    const bool is_mark = exponent.ends_with('\'') || exponent.ends_with('+') || exponent.ends_with('-');
    if (is_mark) return put(exponent);
    const bool is_one_factor =
        code_points(exponent).size() == 1 || is_whole_number(exponent) || is_greek_word(exponent);
    // Without brackets, e^t/2 would have two readings.
    put(is_one_factor && !text_.ends_with('e') ? "^" + exponent : "^(" + exponent + ")", gap);
  }

  void read_fraction() {
    const std::string above = argument();
    const std::string below = argument();
    if (statement().empty() && above.starts_with('d') && below.starts_with('d')) {
      std::string top = without_spaces(above);
      std::erase(top, '*');
      return put(fmt::format("{}/{}", top, without_spaces(below)), Gap::space);
    }
    const bool is_product = find_outside_brackets(above, "+-<>/") == nowhere && !holds(above, "−");
    const std::string fraction = fmt::format("{}/{}", is_product ? above : bracketed(above), bracketed(below));
    const bool binds_tighter = is_one_of(last_code(before_blanks(text_)), U"/^") ||
                               after_blanks(rest_).starts_with('^') || before_blanks(text_).ends_with("^-");
    if (awaits_argument()) return put(bracketed(fraction), Gap::times);
    put_apart(binds_tighter ? bracketed(fraction) : fraction, Gap::times);
  }

  /// An accent covers the subscript too: \dot{x}_1 is x_1'.
  void read_accent(std::string_view mark) {
    put_apart(argument(), Gap::space);
    if (skip("_")) {
      read_subscript();
      if (text_.ends_with('_')) put(take(leading_word(rest_).size()));
    }
    gap_ = Gap::none;
    put(mark, Gap::space);
  }

  /// Gives mhchem's form, with the rate above first: `->[kf][kr]`.
  void put_arrow(std::string_view arrow, const std::string& above, const std::string& below) {
    const std::size_t labels = std::min(arrow.find('['), arrow.size());
    const auto label = [](const std::string& rate) { return rate.empty() ? rate : "[" + rate + "]"; };
    gap_ = Gap::none;
    put(fmt::format(" {}{}{}{} ", arrow.substr(0, labels), label(above), arrow.substr(labels), label(below)));
  }

  static bool is_function(std::string_view name) {
    return is_one_of(name, {"sin", "cos", "tan", "sinh", "cosh", "tanh", "arcsin", "arccos", "arctan", "exp", "log",
                            "ln", "min", "max"});
  }
  static bool is_fraction(std::string_view name) { return is_one_of(name, {"frac", "dfrac", "tfrac", "cfrac"}); }
  static bool is_style(std::string_view name) {
    return is_one_of(name, {"text", "textrm", "textit", "mathrm", "mathit", "mathbf", "mathsf", "operatorname", "ce"});
  }

  /// Whether the text ends with a function's name, which may have a base or a power.
  [[nodiscard]] bool awaits_argument() const {
    std::string_view text = before_blanks(text_);
    if (text.ends_with("^(-1)")) text = text.substr(0, text.rfind('^'));
    if (const std::string_view base = text.substr(0, text.find_last_not_of("0123456789") + 1);
        base.size() < text.size() && is_one_of(last_code(base), U"^_"))
      text = base.substr(0, base.size() - 1);
    return is_function(trailing_word(text));
  }

  void read_command(std::string_view command) {
    const std::string_view name = command.substr(1);
    const std::string_view letter = name.starts_with("var") ? name.substr(3) : name;
    if (const auto sign = latex_signs().find(name); sign != latex_signs().end()) {
      if (sign->second == "*") text_.resize(before_blanks(text_).size());
      rest_ = sign->second == "∅" ? rest_ : after_blanks(rest_);
      put(sign->second);
    } else if (is_greek_word(letter) || is_function(name)) {
      put_apart(letter, Gap::space);
    } else if (name == "\\" || name == "quad" || name == "qquad") {
      if (name == "\\") option();
      if (name == "\\" || holds(statement(), "=") || holds_arrow(statement())) end_statement();
      put(" ");
    } else if (is_one_of(name, {"", ",", ";", ":", "!", " ", "[", "]", "(", ")"})) {
      put(" ");
    } else if (name == "{" || name == "}" || name == "_" || name == "%") {
      put(name == "{" ? "(" : name == "}" ? ")" : name);
    } else if (name == "left" || name == "right") {
      // A brace with no partner holds a system of equations together.
      const bool is_lone_brace = statement().empty() && skip("\\{");
      if (!is_lone_brace) skip(".");
    } else if (is_fraction(name)) {
      read_fraction();
    } else if (name == "sqrt") {
      const std::string degree = option();
      const std::string radicand = argument();
      const std::string root =
          degree.empty() ? fmt::format("sqrt({})", radicand) : fmt::format("({})^(1/{})", radicand, bracketed(degree));
      if (awaits_argument()) return put(bracketed(root), Gap::times);
      put_apart(root, Gap::times);
    } else if (name == "dot" || name == "ddot") {
      read_accent(name == "dot" ? "'" : "''");
    } else if (is_one_of(name, {"hat", "bar", "tilde"})) {
      read_accent(fmt::format("_{}", name));
    } else if (is_style(name)) {
      put(argument());
    } else {
      read_layout(command);
    }
  }

  void read_layout(std::string_view command) {
    const std::string_view name = command.substr(1);
    if (name == "begin" || name == "end") {
      const std::string_view environment = take_argument();
      // After an '=', it holds the cases of one formula.
      if (name == "begin" && !statement().empty()) fail(command);
      if (name == "begin" && is_one_of(environment, {"array", "alignat", "alignat*"})) take_argument();
    } else if (name == "label" || name == "tag") {
      take_argument();
    } else if (is_one_of(name, {"xrightarrow", "xrightleftharpoons", "xleftrightarrow"})) {
      const std::string below = option();
      put_arrow(name == "xrightarrow" ? "->" : "⇌", argument(), below);
    } else if (is_one_of(name, {"overset", "stackrel", "underset"})) {
      const std::string rate = argument();
      put_arrow(argument(), name == "underset" ? "" : rate, name == "underset" ? rate : "");
    } else {
      fail(command);
    }
  }

  std::string_view rest_;
  std::string_view& unknown_command_;
  int depth_;
  std::string text_;
  Gap gap_ = Gap::none;
};

}  // namespace

bool looks_like_latex(std::string_view line) {
  const std::string_view bare = line.substr(0, line.find_last_not_of(".,") + 1);
  return holds(line, "\\") || holds(line, "_{") || holds(line, "^{") || line.starts_with("$$") ||
         line.ends_with("$$") || (line.starts_with('$') && bare.ends_with('$')) ||
         (holds(line, "&") && !holds(line, "&&") && (line.starts_with('&') || holds(line, "&=") || holds(line, "& =")));
}

PlainText from_latex(std::string_view line) {
  PlainText plain;
  plain.text = LatexReader(line, plain.unknown_command, 0).run();
  return plain;
}

}  // namespace rxn::syntax
