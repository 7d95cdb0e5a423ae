#include "lang/model/expression_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "lang/model/domain.hpp"
#include "lang/support/limits.hpp"
#include "lang/support/unicode.hpp"

namespace rxn {
namespace {

using syntax::Form;

Expr read_number(Scoped piece) {
  const std::string text = to_ascii(piece.node->text());
  if (text.size() > limits::number_digits) {
    refuse(piece, fmt::format("this number has more than the limit of {} digits", limits::number_digits));
  }
  if (const auto mark = text.find_first_of("eE"); mark != std::string::npos) {
    const std::string_view digits = std::string_view(text).substr(text.find_first_of("0123456789", mark));
    long exponent = limits::decimal_exponent + 1;
    std::from_chars(digits.data(), digits.data() + digits.size(), exponent);
    if (exponent > limits::decimal_exponent) {
      refuse(piece, fmt::format("this number's exponent is past the limit of {}", limits::decimal_exponent),
             "choose other units");
    }
  }
  return Rational::from_decimal(text);
}

Expr checked_power(Scoped piece, const Expr& base, const Expr& exponent, bool is_guarded) {
  if (exponent.is(Kind::number) && exponent.value().abs() > limits::power_exponent) {
    refuse(piece, fmt::format("this exponent is past the limit of {}", limits::power_exponent));
  }
  if (base.is_zero() && exponent.is(Kind::number) && exponent.value().sign() < 0) {
    if (!is_guarded) refuse(piece, "this divides by zero");
    return call(Function::infinity, {});
  }
  return power(base, exponent);
}

Expr joined(Function function, std::span<const Expr> operands, Scoped piece) {
  // Halving keeps a long chain within the limit on depth.
  constexpr std::size_t longest_chain = 100;
  if (const std::size_t half = operands.size() / 2; operands.size() > longest_chain)
    return call(function,
                {joined(function, operands.first(half), piece), joined(function, operands.subspan(half), piece)});
  Expr result = operands.front();
  for (const Expr& operand : operands.subspan(1)) {
    result = call(function, {result, operand});
    check_size(result, piece.origin());
  }
  return result;
}

const FunctionInfo* find_function(std::string_view name) {
  const auto functions = all_functions();
  const auto found = std::ranges::find(functions, name, &FunctionInfo::name);
  return found == functions.end() ? nullptr : &*found;
}

void check_count(Scoped call, std::size_t wanted, std::string help) {
  const std::size_t given = call.node->size() - 1;
  if (given == wanted) return;
  refuse(call,
         fmt::format("'{}' takes {} argument{}, not {}", call[0].node->text(), wanted, wanted == 1 ? "" : "s", given),
         std::move(help));
}

}  // namespace

UnknownFunction::UnknownFunction(Scoped unknown)
    : InputError(unknown[0].origin().error(fmt::format("there is no function '{}'", unknown[0].node->text()))),
      call(unknown) {}

void check_size(const Expr& expr, const Origin& origin) {
  if (expr.depth() > limits::expression_depth) {
    throw InputError(origin.error(
        fmt::format("written out, this is nested deeper than the limit of {} levels", limits::expression_depth)));
  }
  if (expr.size() > limits::expression_size) {
    throw InputError(
        origin.error(fmt::format("written out, this has more than the limit of {} parts", limits::expression_size)));
  }
  constexpr std::size_t longest_number_bits = 100'000;
  if (expr.value().bits() > longest_number_bits) {
    throw InputError(origin.error("worked out, this number is past the limit of 30000 digits"));
  }
}

Expr ExpressionReader::read(Scoped expression) {
  open_functions_.clear();
  depth_ = open_branches_ = 0;
  outermost_ = expression.origin();
  Expr result = read(expression, {});
  if ((parts_ += result.size()) <= limits::model_size) return result;
  throw InputError(
      outermost_.error(fmt::format("written out, the model has more than the limit of {} parts", limits::model_size)));
}

bool ExpressionReader::is_past_limit() const { return steps_ > limits::expansion_steps || parts_ > limits::model_size; }

Expr ExpressionReader::read(Scoped piece, const Locals& locals) {
  if (++depth_ > limits::expression_depth) {
    throw InputError(outermost_.error(
        fmt::format("written out, this is nested deeper than the limit of {} levels", limits::expression_depth)));
  }
  Expr result = read_form(piece, locals);
  --depth_;
  check_size(result, outermost_);
  if (!open_functions_.empty() || outermost_.use.source != nullptr) {
    steps_ += 1 + (piece.node->children.empty() ? 0 : result.operands().size());
  }
  if (is_past_limit()) {
    throw InputError(outermost_.error(fmt::format(
        "writing out the functions and modules takes more than the limit of {} steps", limits::expansion_steps)));
  }
  return result;
}

std::vector<Expr> ExpressionReader::read_children(Scoped piece, const Locals& locals, std::size_t first) {
  std::vector<Expr> children;
  for (std::size_t i = first; i < piece.node->size(); ++i) children.push_back(read(piece[i], locals));
  return children;
}

Expr ExpressionReader::read_form(Scoped piece, const Locals& locals) {
  switch (piece.node->form) {
    case Form::number: return read_number(piece);
    case Form::raised_exponent: {
      std::string digits = to_ascii(piece.node->text());
      const bool negative = piece.node->text().starts_with("⁻");
      return Rational::from_decimal(digits.substr(digits.find_last_not_of("0123456789") + 1)) * (negative ? -1 : 1);
    }
    case Form::name: return read_name(piece, locals);
    case Form::concentration: {
      const Expr symbol = read_name(piece[0], locals);
      if (!symbol.is(Kind::symbol) || symbol.is(Role::time) || symbol.is(Role::pi))
        refuse(piece, "only a species has a concentration");
      return lookup_(symbol.name(), piece.origin()).concentration();
    }
    case Form::sum: return sum(read_children(piece, locals));
    case Form::product:
    case Form::power: {
      const auto parts = read_children(piece, locals);
      const auto is_amount = [&](const Expr& species) { return lookup_(species.name(), piece.origin()).is_amount; };
      if (piece.node->form == Form::product) return within_domain(product(parts), parts, is_amount);
      const Expr raised = checked_power(piece, parts[0], parts[1], open_branches_ > 0);
      return parts[1].integer() ? within_domain(raised, std::span(parts).first(1), is_amount) : raised;
    }
    case Form::negation: return -read(piece[0], locals);
    case Form::reciprocal: return checked_power(piece, read(piece[0], locals), -1, open_branches_ > 0);
    case Form::square_root: return sqrt(read(piece[0], locals));
    case Form::comparison: return read_comparison(piece, locals);
    case Form::both: return joined(Function::logical_and, read_children(piece, locals), piece);
    case Form::either: return joined(Function::logical_or, read_children(piece, locals), piece);
    case Form::opposite: return call(Function::logical_not, read_children(piece, locals));
    default: return read_call(piece, locals);
  }
}

Expr ExpressionReader::read_name(Scoped name, const Locals& locals) {
  if (!locals.empty()) {
    const auto local = std::ranges::find(locals, canonical_name(name.node->text()), &Locals::value_type::first);
    if (local != locals.end()) return local->second;
  }
  const Scoped meant = follow_arguments(name);
  if (meant.node->form != Form::name) return read(meant, {});
  const std::string text = model_name(meant);
  if (text == "t") return Expr::time();
  if (text == "pi") return Expr::pi();
  return lookup_(text, meant.origin()).symbol;
}

Expr ExpressionReader::read_comparison(Scoped piece, const Locals& locals) {
  std::vector<Expr> comparisons;
  Expr left = read(piece[0], locals);
  for (std::size_t i = 1; i < piece.node->size(); i += 2) {
    const std::string_view sign = piece[i].node->text();
    const FunctionInfo* comparison = find_function(to_ascii(sign));
    const Function slanted = sign == "⩽" ? Function::less_equal : Function::greater_equal;
    const Expr right = read(piece[i + 1], locals);
    comparisons.push_back(call(comparison == nullptr ? slanted : comparison->function, {left, right}));
    left = right;
  }
  return joined(Function::logical_and, comparisons, piece);
}

Expr ExpressionReader::read_call(Scoped piece, const Locals& locals) {
  const std::string name = canonical_name(piece[0].node->text());
  if (const auto defined = piece.scope->find_function(name)) {
    return read_defined_call(piece, *defined, read_children(piece, locals, 1));
  }
  if (name == "sqrt") {
    check_count(piece, 1, "");
    return sqrt(read(piece[1], locals));
  }
  const FunctionInfo* known = find_function(name == "ln" ? "log" : name);
  if (known == nullptr || is_condition(known->function)) throw UnknownFunction(piece);
  const std::size_t branches = known->function == Function::if_else ? 1 : 0;
  open_branches_ += branches;
  std::vector<Expr> arguments = read_children(piece, locals, 1);
  open_branches_ -= branches;
  if ((known->function == Function::min || known->function == Function::max) && !arguments.empty()) {
    return joined(known->function, arguments, piece);
  }
  std::string help;
  if (known->function == Function::if_else) help = "write if(condition, a, b)";
  if (known->function == Function::delay) help = "write delay(X, tau) for X at the time t - tau";
  if (known->function == Function::log) help = "for the base b, write log(x)/log(b)";
  check_count(piece, known->arity, std::move(help));
  return call(known->function, std::move(arguments));
}

Expr ExpressionReader::read_defined_call(Scoped call, Scoped function, std::vector<Expr> arguments) {
  const syntax::Node& parameters = (*function.node)[1];
  check_count(call, parameters.size(),
              fmt::format("it is defined as {}({})", function[0].node->text(), parameters.text()));
  if (std::ranges::find(open_functions_, function.node) != open_functions_.end()) {
    refuse(call, fmt::format("the function '{}' calls itself, so it would never end", function[0].node->text()));
  }
  Locals locals;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    locals.emplace_back(canonical_name(parameters[i].text()), std::move(arguments[i]));
  }
  open_functions_.push_back(function.node);
  Expr result = read(function[2], locals);
  open_functions_.pop_back();
  return result;
}

}  // namespace rxn
