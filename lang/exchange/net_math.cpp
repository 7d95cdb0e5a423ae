#include "lang/exchange/net_math.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "lang/model/model.hpp"
#include "lang/support/limits.hpp"

namespace rxn::net {
namespace {

/// The functions that `.rxn` lacks are written in terms of those that it has.
std::string call_text(const std::string& function, const std::vector<std::string>& arguments) {
  const bool has_one = arguments.size() == 1;
  if (function == "sum") return fmt::format("(({}))", fmt::join(arguments, ") + ("));
  if (function == "avg") return fmt::format("((({}))/{})", fmt::join(arguments, ") + ("), arguments.size());
  if (function == "rint" && has_one) return fmt::format("floor(({}) + 1/2)", arguments[0]);
  if (function == "log2" && has_one) return fmt::format("(log({})/log(2))", arguments[0]);
  // It doubles its argument, so nesting it must not go on for long.
  if (function == "sign" && has_one && arguments[0].size() < limits::expression_size)
    return fmt::format("((({0}) > 0) - (({0}) < 0))", arguments[0]);
  return fmt::format("{}({})", function, fmt::join(arguments, ","));
}

/// Takes a name, a number or a sign off the text, and gives it in our spelling.
std::string take_token(std::string_view& text) {
  static constexpr auto signs = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"&&", " and "}, {"||", " or "}, {"~=", "!="}, {"**", "^"}, {"()", ""}});
  std::size_t length = 0;
  while (length < text.size() && (std::isalnum(static_cast<unsigned char>(text[length])) != 0 || text[length] == '_'))
    ++length;
  const auto* sign = std::ranges::find_if(signs, [&](const auto& pair) { return text.starts_with(pair.first); });
  const std::string word(text.substr(0, std::max<std::size_t>(length, sign == signs.end() ? 1 : 2)));
  text.remove_prefix(word.size());
  if (sign != signs.end()) return std::string(sign->second);
  if ((word == "time" || word == "t") && text.starts_with("()")) return "t";
  if (word == "_pi" || word == "_e") return word == "_pi" ? "pi" : "exp(1)";
  return quoted_if_reserved(word);
}

}  // namespace

std::string respell(std::string_view text) {
  struct Call {
    std::string function;
    std::vector<std::string> arguments{""};
  };
  std::vector<Call> open(1);
  while (!text.empty()) {
    const std::string token = take_token(text);
    const bool is_word = !token.empty() && std::isalpha(static_cast<unsigned char>(token.front())) != 0;
    if (is_word && text.starts_with('(') && !text.starts_with("()")) {
      text.remove_prefix(1);
      open.push_back({token});
    } else if (token == "(") {
      open.emplace_back();
    } else if (token == "," && open.size() > 1) {
      open.back().arguments.emplace_back();
    } else if (token == ")" && open.size() > 1) {
      const std::string closed = call_text(open.back().function, open.back().arguments);
      open.pop_back();
      open.back().arguments.back() += closed;
    } else {
      open.back().arguments.back() += token;
    }
    // The parser says what is wrong with brackets that are too deep or left open.
    if (std::cmp_greater(open.size(), limits::bracket_nesting + 1)) break;
  }
  std::string result = open.front().arguments.front();
  for (const Call& call : std::span(open).subspan(1))
    result += fmt::format("{}({}", call.function, fmt::join(call.arguments, ","));
  return result;
}

bool is_law(std::string_view word) { return word == "Sat" || word == "MM" || word == "Hill"; }

std::optional<Expr> flux_under(std::string_view law, const std::vector<Expr>& constants,
                               const std::vector<Expr>& reactants) {
  if (law == "MM") {
    if (constants.size() != 2 || reactants.size() < 2) return std::nullopt;
    // The total quasi-steady state: the first reactant counts the substrate that is bound too.
    const Expr enzyme = sum({reactants.begin() + 1, reactants.end()});
    const Expr excess = reactants[0] - constants[1] - enzyme;
    const Expr free = (excess + sqrt(excess * excess + 4 * reactants[0] * constants[1])) / 2;
    return constants[0] * enzyme * free / (constants[1] + free);
  }
  const bool is_hill = law == "Hill";
  if (is_hill ? constants.size() != 3 || reactants.empty()
              : constants.empty() || constants.size() > reactants.size() + 1)
    return std::nullopt;
  if (constants.size() == 1) return constants[0];
  std::vector<Expr> factors{constants[0]};
  const Expr exponent = is_hill ? constants[2] : 1;
  for (std::size_t i = 0; i < reactants.size(); ++i) {
    const Expr raised = power(reactants[i], exponent);
    const bool saturates = i + 1 < (is_hill ? 2 : constants.size());
    factors.push_back(saturates ? raised / (power(constants[i + 1], exponent) + raised) : reactants[i]);
  }
  return product(std::move(factors));
}

}  // namespace rxn::net
