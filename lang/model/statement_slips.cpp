#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "lang/model/mentions.hpp"
#include "lang/model/typing_slips.hpp"
#include "lang/support/codes.hpp"
#include "lang/support/edits.hpp"
#include "lang/support/unicode.hpp"
#include "lang/syntax/renaming.hpp"
#include "lang/syntax/scanning.hpp"
#include "lang/syntax/vocabulary.hpp"

namespace rxn {
namespace {

using syntax::Form;
using syntax::Node;

constexpr std::string_view dot_above = "\u0307";
constexpr std::string_view two_dots_above = "\u0308";

/// The name without that accent, if its first letter has it.
std::optional<std::string> without_accent(std::string_view name, std::string_view accent) {
  if (is_ascii(name)) return std::nullopt;
  std::string letters = decomposed(name);
  const std::size_t at = letters.find(accent);
  if (at != first_character(letters).bytes) return std::nullopt;
  return composed(letters.erase(at, accent.size()));
}

bool starts_line(Span span) {
  const std::string_view before = before_blanks(text_before(span));
  return before.empty() || before.ends_with('\n');
}

class StatementChecker {
 public:
  StatementChecker(const Model& model, const Program& program, std::vector<Diagnostic>& warnings)
      : model_(model), program_(program), statements_(program.own_file().statements), warnings_(warnings) {}

  void run() {
    for (std::size_t i = 0; i < statements_.size(); ++i) {
      const Node& statement = statements_[i];
      switch (statement.form) {
        case Form::value:
        case Form::formula: check_derivative(statement); break;
        case Form::reaction:
          check_numbering(statement);
          check_hyphen(statement);
          check_joined_lines(statement);
          break;
        case Form::at: check_time(statement); [[fallthrough]];
        case Form::every:
        case Form::when:
        case Form::start: check_assignments(i); break;
        default: break;
      }
    }
  }

 private:
  const syntax::Vocabulary& vocabulary() {
    if (!vocabulary_) vocabulary_.emplace(program_.own_source().text());
    return *vocabulary_;
  }

  void warn(Span place, std::string message, std::string help, Code code, std::vector<Edit> fix, bool is_sure) {
    warnings_.push_back(Origin{place}
                            .warning(std::move(message), std::move(help))
                            .with_fix(code, std::move(fix), is_sure ? Certainty::sure : Certainty::guess));
  }

  /// `ẋ = -x` and `dxdt = -x` give a value to a name that nothing uses.
  void check_derivative(const Node& statement) {
    const std::string_view name = statement[0].text();
    const auto second = without_accent(name, two_dots_above);
    std::optional<std::string> base = second ? second : without_accent(name, dot_above);
    const bool is_dotted = base.has_value();
    bool is_terse = false;
    for (const auto& [prefix, suffix] : std::initializer_list<std::pair<std::string_view, std::string_view>>{
             {"d", "_dt"}, {"d", "dt"}, {"", "_dot"}, {"", "dot"}, {"", "_prime"}, {"", "prime"}, {"d", ""}}) {
      if (base || statement.form != Form::value || name.size() <= prefix.size() + suffix.size() ||
          !name.starts_with(prefix) || !name.ends_with(suffix))
        continue;
      base = name.substr(prefix.size(), name.size() - prefix.size() - suffix.size());
      is_terse = suffix.empty();
    }
    if (!base || !is_name(*base) || statement.size() > 2 || vocabulary().mentions(name).size() != 1) return;
    const Quantity* meant = model_.find(canonical_name(*base));
    if ((meant != nullptr && !meant->symbol.is(Role::parameter)) || *base == "t") return;
    const bool is_mentioned = !vocabulary().mentions(*base).empty();
    const bool is_number = names_in(statement[1].text()).empty();
    if ((!is_mentioned && (is_number || !(is_dotted || name.ends_with("dt")))) ||
        (is_terse && is_number && !model_.species.empty()))
      return;

    const std::string velocity = "v_" + *base;
    std::string head = is_dotted ? *base + "'" : fmt::format("d{}/dt", *base);
    std::vector<Edit> fix;
    if (second) {
      if (!vocabulary().mentions(velocity).empty()) return;
      head = fmt::format("{0} = {1}; {1}'", head, velocity);
      const std::string dotted = dotted_name(*base);
      // Also inside a product, as in cẋ.
      for (std::size_t at = 0; (at = vocabulary().code().find(dotted, at)) != nowhere; at += dotted.size())
        fix.push_back({at, at + dotted.size(), velocity});
    } else if (is_dotted && !vocabulary().mentions(dotted_name(*base, two_dots_above)).empty()) {
      return;
    }
    const std::size_t sign = statement.span.begin + statement.text().find('=');
    fix.push_back(statement.form == Form::value ? replacing(statement[0].span, head)
                                                : Edit{statement.span.begin, sign, head + " "});
    std::ranges::sort(fix, {}, &Edit::begin);
    std::string help = "for an equation, write " + edited(statement.span, fix);
    warn(statement[0].span,
         fmt::format("'{}' is read as a name of its own, not as the rate of change of {}", name, *base),
         std::move(help), Code::derivative_as_value, std::move(fix), !is_terse || model_.species.empty());
  }

  static std::string dotted_name(const std::string& base, std::string_view accent = dot_above) {
    return composed(std::string(base).insert(first_character(base).bytes, accent));
  }

  /// Whether some line of the file starts with this label and a blank.
  bool has_line_labelled(const std::string& label) {
    const std::string_view code = vocabulary().code();
    for (std::size_t at = code.find(label); at != nowhere; at = code.find(label, at + 1)) {
      const std::string_view before = before_blanks(code.substr(0, at));
      if ((before.empty() || before.ends_with('\n')) &&
          !is_digit(static_cast<char>(first_code(code.substr(at + label.size())))))
        return true;
    }
    return false;
  }

  /// The number of a list's item is read as the first coefficient.
  void check_numbering(const Node& reaction) {
    if (reaction[0].size() == 0 || reaction[0][0].size() != 2 || !starts_line(reaction.span)) return;
    const Node& participant = reaction[0][0];
    const Span label{reaction.span.source, participant.span.begin, participant[1].span.begin};
    const std::string_view text = before_blanks(label.text());
    const bool is_dotted = text.ends_with('.');
    const bool is_bracketed = text.starts_with('(') && text.ends_with(')');
    const std::string_view digits = text.substr(is_bracketed ? 1 : 0, text.size() - (is_bracketed ? 2
                                                                                     : is_dotted  ? 1
                                                                                                  : 0));
    int number = 0;
    if (!is_whole_number(digits) ||
        std::from_chars(digits.data(), digits.data() + digits.size(), number).ec != std::errc())
      return;
    const auto is_label = [&](long other) {
      return has_line_labelled(fmt::format(fmt::runtime(is_bracketed ? "({})" : is_dotted ? "{}." : "{} "), other));
    };
    // Bare numbers are usual coefficients, so they count only as a list of 1, 2, 3, ... that has every reaction.
    const bool is_in_list = is_dotted || is_bracketed ? is_label(number - 1L) || is_label(number + 1L) : is_bare_list();
    if (!is_in_list && !(is_dotted && number != 1)) return;
    const std::vector<Edit> fix{replacing(label, "")};
    warn(label,
         fmt::format("'{}' is read as the coefficient of {}, not as the number of a line", text, participant[1].text()),
         "write " + edited(reaction.span, fix), Code::numbered_line, fix, is_in_list && (is_dotted || is_bracketed));
  }

  bool is_bare_list() {
    if (is_bare_list_) return *is_bare_list_;
    constexpr int shortest_list = 3;
    int count = 0;
    is_bare_list_ = std::ranges::all_of(statements_,
                                        [&](const Node& statement) {
                                          return statement.form != Form::reaction ||
                                                 statement.text().starts_with(fmt::format("{} ", ++count));
                                        }) &&
                    count >= shortest_list;
    return *is_bare_list_;
  }

  /// False unless a sign follows the name, and does so everywhere.
  bool warn_of_sign(const Node& participant) {
    auto renaming = syntax::rename_signed_name(participant.children.back().span, vocabulary());
    if (!renaming || renaming->certainty != Certainty::sure) return false;
    renaming->severity = Severity::warning;
    warnings_.push_back(std::move(*renaming));
    return true;
  }

  /// In `IL-6 -> B` and in `OH- + H+ -k-> W`, the '-' is read as the start of the arrow.
  void check_hyphen(const Node& reaction) {
    for (std::size_t i = 1; i < reaction.size(); ++i) {
      const Node& side = reaction[i - 1];
      const Node& arrow = reaction[i];
      if (arrow.form != Form::forward_rate || side.form != Form::side || side.size() == 0 ||
          arrow.span.begin != side.span.end)
        continue;
      const std::string_view rate = arrow.text().substr(first_character(arrow.text()).bytes);
      const bool is_hyphen = !leading_word(rate).empty() && rate.substr(leading_word(rate).size()).starts_with(' ') &&
                             !is_small_letter(rate[0]);
      if (is_hyphen || after_blanks(rate).starts_with('+')) warn_of_sign(side.children.back());
    }
  }

  /// A charge or a stray '+' at the end of a line joins two reactions into a chain.
  void check_joined_lines(const Node& reaction) {
    for (const Node& side : std::span(reaction.children).first(reaction.size() - 1).subspan(1)) {
      for (std::size_t i = 1; side.form == Form::side && i < side.size(); ++i) {
        if (!text_before(side[i].span).ends_with('\n') || warn_of_sign(side[i - 1])) continue;
        warn(side[i - 1].span, "this line ends in '+', so the reaction goes on in the next",
             "remove the '+'; or, if the lines are one chain, indent the next", Code::joined_lines, {}, false);
      }
    }
  }

  /// A condition counts as the number 0 or 1.
  void check_time(const Node& event) {
    const Form form = event[0].form;
    if (form != Form::comparison && form != Form::both && form != Form::either) return;
    const std::vector<Edit> fix{{event.span.begin, event.span.begin + std::string_view("at").size(), "when"}};
    warn(event[0].span, "'at' takes a time, and this is a condition", "write " + edited(event.span, fix),
         Code::condition_as_time, fix, true);
  }

  /// A ';' ends an event, and what follows it is a value of its own.
  void check_assignments(std::size_t position) {
    const Node& event = statements_[position];
    for (std::size_t next = position + 1; next < statements_.size(); ++next) {
      const Node& value = statements_[next];
      const Span gap{value.span.source, statements_[next - 1].span.end, value.span.begin};
      if (value.form != Form::value || value.size() > 2 || trim(gap.text()) != ";" || holds(gap.text(), "\n")) return;
      const std::string_view name = value[0].text();
      const auto assigns_it = [&](const Node& node) { return node.form == Form::assignment && node[0].text() == name; };
      const Quantity* target = model_.find(canonical_name(name));
      if (target == nullptr || std::ranges::any_of(event.children, assigns_it)) return;
      const bool has_other_value = std::ranges::any_of(statements_, [&](const Node& other) {
        return &other != &value && (other.form == Form::value || other.form == Form::start_value) &&
               other[0].text() == name;
      });
      const bool is_own_input = std::ranges::count(names_in(value[1].text()), name) > 0;
      // A parameter needs a value, so its only one is no slip.
      if (!has_other_value && !is_own_input && !target->symbol.is(Role::species)) return;
      const std::vector<Edit> fix{replacing(gap, ", ")};
      const bool is_sure = has_other_value || is_own_input;
      warn(value.span,
           fmt::format("the ';' ends the {}, so this gives {} its value at the start of the run",
                       event.form == Form::start ? "'start' line" : "event", name),
           fmt::format("join assignments with ',', as in {}, {}{}", statements_[next - 1].text(), value.text(),
                       is_sure ? "" : "; or give it a line of its own"),
           Code::split_assignments, fix, is_sure);
      if (!is_sure) return;
    }
  }

  const Model& model_;
  const Program& program_;
  const std::vector<Node>& statements_;
  std::vector<Diagnostic>& warnings_;
  std::optional<syntax::Vocabulary> vocabulary_;
  std::optional<bool> is_bare_list_;
};

}  // namespace

void warn_of_misread_statements(const Model& model, const Program& program, std::vector<Diagnostic>& warnings) {
  StatementChecker(model, program, warnings).run();
}

}  // namespace rxn
