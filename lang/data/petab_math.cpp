#include "lang/data/petab_math.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "lang/model/read.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/transform.hpp"

namespace rxn::petab {
namespace {

/// Rewrites a formula as `.rxn` text, over stand-ins for its names.
class FormulaTranslator {
 public:
  FormulaTranslator(const Cell& formula, const Lookup& lookup)
      : formula_(formula), rest_(formula.text), lookup_(lookup) {}

  Expr read() {
    const std::string text = take_argument(0);
    if (!rest_.empty()) refuse("has a comma or a bracket too many");
    try {
      return substitute(read_argument(stand_ins_, text, ""), Role::parameter, meanings_);
    } catch (const InputError&) {
      refuse("cannot be read as a formula");
    }
  }

 private:
  [[noreturn]] void refuse(std::string_view fault) const {
    throw InputError(Diagnostic{formula_.span, fmt::format("{} {}", quoted_cell(formula_.text), fault)});
  }

  bool take(std::string_view start) {
    if (!rest_.starts_with(start)) return false;
    rest_.remove_prefix(start.size());
    return true;
  }

  std::string take_run(const std::function<bool(char)>& belongs) {
    const std::string run(rest_.begin(), std::ranges::find_if_not(rest_, belongs));
    take(run);
    return run;
  }

  static bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
  static bool is_of_name(char byte) {
    return byte == '_' || is_digit(byte) || ((byte | ' ') >= 'a' && (byte | ' ') <= 'z');
  }

  /// Up to a comma or a closing bracket.
  std::string take_argument(int depth) {
    if (depth > limits::bracket_nesting) refuse("is nested too deeply");
    std::string text;
    while (!rest_.empty() && rest_.front() != ',' && rest_.front() != ')') {
      if (take("(")) {
        text += call_text("", depth);
      } else if (is_digit(rest_.front()) || rest_.front() == '.') {
        text += take_run([](char byte) { return is_of_name(byte) || byte == '.'; });
      } else if (is_of_name(rest_.front())) {
        const std::string name = take_run(is_of_name);
        rest_ = trim(rest_);
        text += take("(") ? call_text(lower_case(name), depth) : stand_in(name);
      } else if (take("**")) {
        text += '^';
      } else if (take("&&") || take("&")) {
        text += " and ";
      } else if (take("||") || take("|")) {
        text += " or ";
      } else {
        if (std::string_view("+-*/^<>=! ").find(rest_.front()) == std::string_view::npos) refuse("has an unknown sign");
        text += rest_.front();
        rest_.remove_prefix(1);
      }
    }
    return text;
  }

  /// After the opening bracket.
  std::string call_text(const std::string& function, int depth) {
    std::vector<std::string> arguments;
    do arguments.push_back(take_argument(depth + 1));
    while (take(","));
    if (!take(")")) refuse("lacks a closing bracket");
    if (function == "pow" && arguments.size() == 2) return fmt::format("(({})^({}))", arguments[0], arguments[1]);
    if (function == "log2") arguments.emplace_back("2");
    if (function.starts_with("log") && function != "log10" && arguments.size() == 2)
      return fmt::format("(log({})/log({}))", arguments[0], arguments[1]);
    if (function == "piecewise" && arguments.size() % 2 == 1) {
      std::string text;
      for (std::size_t i = 0; i + 1 < arguments.size(); i += 2)
        text += fmt::format("if({}, {}, ", arguments[i + 1], arguments[i]);
      return text + arguments.back() + std::string(arguments.size() / 2, ')');
    }
    const bool is_known = std::ranges::count(all_functions(), function, &FunctionInfo::name) > 0 && function != "delay";
    if (!is_known && !function.empty() && function != "sqrt" && function != "ln")
      refuse(fmt::format("uses the function {}, which is not supported", quoted_cell(function)));
    return fmt::format("{}({})", function, fmt::join(arguments, ","));
  }

  std::string stand_in(const std::string& name) {
    const std::optional<Expr> meaning = lookup_(name);
    if (!meaning && (name == "time" || name == "t")) return " t ";
    if (!meaning && name == "pi") return " pi ";
    if (!meaning)
      refuse(fmt::format("names {}, which is in neither the model nor the parameter table", quoted_cell(name)));
    auto known = std::ranges::find(meanings_, *meaning);
    if (known == meanings_.end()) {
      stand_ins_.add(Role::parameter, fmt::format("x{}", meanings_.size()));
      known = meanings_.insert(known, *meaning);
    }
    return fmt::format(" x{} ", known - meanings_.begin());
  }

  const Cell& formula_;
  std::string_view rest_;
  const Lookup& lookup_;
  Model stand_ins_;
  std::vector<Expr> meanings_;
};

}  // namespace

Expr read_formula(const Cell& formula, const Lookup& lookup) { return FormulaTranslator(formula, lookup).read(); }

}  // namespace rxn::petab
