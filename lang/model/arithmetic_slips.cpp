#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "lang/model/mentions.hpp"
#include "lang/model/typing_slips.hpp"
#include "lang/support/codes.hpp"
#include "lang/support/edits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/symbolic/evaluate.hpp"
#include "lang/syntax/scanning.hpp"

namespace rxn {
namespace {

using syntax::Form;
using syntax::Node;

/// A stretch of text that does not mean what it seems to, and the text that would.
struct Misreading {
  Span span;
  Code code;
  std::string is_read_as;
  std::string text;
  Certainty certainty = Certainty::guess;
};

Span between(const Node& node, std::size_t begin, std::size_t end) {
  return {node.span.source, static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)};
}

/// The `1.5` of `1.5×10`, given the ten. Empty if there is none.
std::string_view mantissa_before(const Node& ten) {
  std::string_view before = before_blanks(text_before(ten.span));
  if (!is_times(last_code(before))) return "";
  before = before_blanks(before.substr(0, before.size() - to_utf8(last_code(before)).size()));
  const std::size_t begin = before.find_last_not_of("0123456789.") + 1;
  const std::string_view ahead = before.substr(0, begin);
  const bool is_own_number =
      !continues_name(last_code(ahead)) && !is_one_of(last_code(before_blanks(ahead)), U"^/") && !ahead.ends_with("e-");
  return is_own_number ? before.substr(begin) : "";
}

/// Copying from a PDF turns 10⁻³ into 10-3, and 10⁶ into 106.
std::optional<Misreading> lost_exponent(const Node& number) {
  const std::string_view digits = number.text();
  if (number.form != Form::number || !digits.starts_with("10")) return std::nullopt;
  const std::string_view mantissa = mantissa_before(number);
  const std::size_t begin = mantissa.empty() ? number.span.begin : mantissa.data() - number.span.source->text().data();
  const bool has_printed_times = !mantissa.empty() && !before_blanks(text_before(number.span)).ends_with('*');
  const auto is_whole_value = [&](Span span) {
    const std::string_view after = after_blanks(text_after(span));
    return is_one_of(last_code(before_blanks(text_before(span))), U"=(") &&
           (after.empty() || is_one_of(first_code(after), U"\n;#,)") || after.starts_with("in "));
  };
  const auto written = [&](std::string_view exponent) {
    return fmt::format("{}e{}", mantissa.empty() ? "1" : mantissa, exponent);
  };

  if (digits != "10") {
    const Span span = between(number, begin, number.span.end);
    if (!mantissa.empty() && (digits[2] == 'e' || digits[2] == 'E'))
      return Misreading{span, Code::lost_exponent, fmt::format("ten times {}", written(digits.substr(3))),
                        written(digits.substr(3))};
    const bool may_be_power = is_whole_number(digits) && digits.size() <= 4 && digits[2] != '0';
    if (!may_be_power || !(has_printed_times || (holds(mantissa, ".") && is_whole_value(span)))) return std::nullopt;
    return Misreading{span, Code::lost_exponent, fmt::format("{} times the plain number {}", mantissa, digits),
                      written(digits.substr(2))};
  }

  const std::string_view after = text_after(number.span);
  const std::string_view minus = after_blanks(after);
  if (!is_minus(first_code(minus))) return std::nullopt;
  const std::string_view exponent = leading_word(after_blanks(minus.substr(first_character(minus).bytes)));
  if (!is_whole_number(exponent) || exponent.size() > 2) return std::nullopt;
  const Span span = between(number, begin, exponent.end() - number.span.source->text().data());
  if (is_one_of(first_code(text_after(span)), U".^")) return std::nullopt;
  const bool is_unspaced = after.size() - text_after(span).size() == first_character(minus).bytes + exponent.size();
  const bool is_sure = is_unspaced && (has_printed_times || is_whole_value(span));
  if (!is_sure && !(has_printed_times && is_whole_value(span)) && !(is_unspaced && holds(mantissa, ".")))
    return std::nullopt;
  return Misreading{span, Code::lost_exponent, fmt::format("a subtraction of {}, not as a power of ten", exponent),
                    written(fmt::format("-{}", exponent)), is_sure ? Certainty::sure : Certainty::guess};
}

/// In `min(x, 1,000)`, the comma parts two arguments.
std::optional<Misreading> comma_in_number(const Node& call) {
  for (std::size_t i = 2; call.form == Form::call && i < call.size(); ++i) {
    const std::string_view group = call[i].text();
    if (group.size() != 3 || group[0] != '0' || !is_whole_number(group) || !is_whole_number(call[i - 1].text()) ||
        call[i - 1].span.end + 1 != call[i].span.begin)
      continue;
    return Misreading{between(call, call[i - 1].span.begin, call[i].span.end), Code::comma_in_number, "two arguments",
                      fmt::format("{}{}", call[i - 1].text(), group)};
  }
  return std::nullopt;
}

/// Nobody raises to the power 1 and then divides.
std::optional<Misreading> unbracketed_root(const Node& product) {
  for (std::size_t i = 1; product.form == Form::product && i < product.size(); ++i) {
    const Node* factor = &product[i - 1];
    while (factor->form == Form::negation || factor->form == Form::reciprocal) factor = &(*factor)[0];
    const Node& power = *factor;
    if (power.form != Form::power || !power.text().ends_with("^1") || product[i].form != Form::reciprocal ||
        power.span.end != product[i].span.begin)
      continue;
    const std::string_view base = power.text().substr(0, power.text().size() - 2);
    return Misreading{between(product, power.span.begin, product[i].span.end), Code::missing_brackets,
                      fmt::format("{}{}", base, product[i].text()), fmt::format("{}^(1{})", base, product[i].text())};
  }
  return std::nullopt;
}

/// A saturating rate whose denominator has lost its brackets: `V*S/K + S`.
std::optional<Misreading> unbracketed_denominator(const Node& sum) {
  for (std::size_t i = 1; sum.form == Form::sum && i < sum.size(); ++i) {
    const Node& term = sum[i - 1].form == Form::negation ? sum[i - 1][0] : sum[i - 1];
    const Node& added = sum[i];
    if (term.form != Form::product || term.size() < 3 || (added.form != Form::name && added.form != Form::power))
      continue;
    const Node& divisor = term.children.back();
    if (divisor.form != Form::reciprocal || divisor.text().ends_with(')') || divisor[0].form != added.form) continue;
    const Span span = between(sum, divisor[0].span.begin, added.span.end);
    const auto is_factor = [&](const Node& node) {
      return std::ranges::count(term.children, node.text(), &Node::text) > 0;
    };
    // b*S*I/N + I is as likely to be meant, so the other term must look like a half-saturation constant.
    const auto is_constant = [](const Node& node) { return is_one_of(first_code(node.text()), U"Kk1"); };
    const bool saturates =
        (is_factor(added) && is_constant(divisor[0])) || (is_factor(divisor[0]) && !is_factor(added));
    if (span.text().find_first_of("()") != nowhere || !saturates) continue;
    return Misreading{between(sum, term.span.begin, added.span.end), Code::missing_brackets,
                      fmt::format("({}) + {}", term.text(), added.text()),
                      fmt::format("{}({})", between(sum, term.span.begin, span.begin).text(), span.text())};
  }
  return std::nullopt;
}

/// Nobody divides by 1 and then adds: `a/1 + y^2`.
std::optional<Misreading> division_by_one(const Node& sum) {
  const auto divisor_of = [](const Node& term) {
    const bool divides = term.form == Form::product && term.children.back().form == Form::reciprocal;
    return divides ? &term.children.back()[0] : nullptr;
  };
  for (std::size_t i = 1; sum.form == Form::sum && i < sum.size(); ++i) {
    const Node& term = sum[i - 1].form == Form::negation ? sum[i - 1][0] : sum[i - 1];
    const Node& added = sum[i];
    const Node* one = divisor_of(term);
    if (one == nullptr || one->text() != "1" || trim(between(sum, one->span.end, added.span.begin).text()) != "+")
      continue;
    // In x/1 + y/2, the 1 keeps to a pattern.
    if (const Node* next = divisor_of(added); next != nullptr && next->form == Form::number) continue;
    return Misreading{between(sum, term.span.begin, added.span.end), Code::missing_brackets,
                      fmt::format("({}) + {}", term.text(), added.text()),
                      fmt::format("{}({})", between(sum, term.span.begin, one->span.begin).text(),
                                  between(sum, one->span.begin, added.span.end).text())};
  }
  return std::nullopt;
}

/// Where a model has an e of its own, such as an efficiency, `e^(-k*t)` is a power of that.
std::optional<Misreading> power_of_own_e(const Node& power, const Model& model) {
  if (power.form != Form::power || power[0].text() != "e" || power[1].form == Form::raised_exponent)
    return std::nullopt;
  const Quantity* own = model.find("e");
  const bool is_decay = power[1].form != Form::number &&
                        (holds(power[1].text(), "-") || std::ranges::count(names_in(power[1].text()), "t") > 0);
  if (own == nullptr || !own->symbol.is(Role::parameter) || !own->value || !own->value->is_constant() || !is_decay)
    return std::nullopt;
  // As far as 2.7 is from it.
  constexpr double rounding = 0.02;
  if (std::abs(evaluate(*own->value) - std::numbers::e) < rounding) return std::nullopt;
  return Misreading{power.span, Code::euler_number, "a power of the model's own e, not of Euler's number",
                    fmt::format("exp({})", power[1].text())};
}

}  // namespace

void warn_of_misread_arithmetic(const Model& model, const Program& program, std::vector<Diagnostic>& warnings) {
  for (const Node& statement : program.own_file().statements) {
    for_each_descendant(statement, [&](const Node& node, const Node& parent) {
      if (parent.form == Form::participant) return;
      for (const auto& slip : {lost_exponent(node), comma_in_number(node), unbracketed_root(node),
                               unbracketed_denominator(node), division_by_one(node), power_of_own_e(node, model)}) {
        if (!slip) continue;
        warnings.push_back(
            Origin{slip->span}
                .warning(fmt::format("'{}' is read as {}", slip->span.text(), slip->is_read_as),
                         fmt::format("{}write {}", slip->certainty == Certainty::sure ? "" : "if that is not meant, ",
                                     slip->text))
                .with_fix(slip->code, {replacing(slip->span, slip->text)}, slip->certainty));
      }
    });
  }
}

}  // namespace rxn
