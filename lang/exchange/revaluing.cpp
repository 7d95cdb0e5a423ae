#include "lang/exchange/revaluing.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "lang/exchange/read_model.hpp"
#include "lang/exchange/rxn_writer.hpp"
#include "lang/support/edits.hpp"
#include "lang/syntax/parse.hpp"

namespace rxn {
namespace {

/// Replaces the value in a statement that gives one, and keeps its range.
Edit revalued(const Source& source, const syntax::Node& statement, double value) {
  const syntax::Node& last = statement.children.back();
  const bool has_range = last.form == syntax::Form::range;
  const std::size_t begin = source.text().find('=', statement[0].span.end) + 1;
  const std::size_t end = statement.form == syntax::Form::compartment ? statement[1].span.end : statement.span.end;
  return {begin, has_range ? last.span.begin : end, fmt::format(" {}{}", value, has_range ? " " : "")};
}

std::string edited_and_extended(const std::string& before, std::vector<Edit> edits, const std::string& added) {
  std::ranges::sort(edits, {}, &Edit::begin);
  const std::string text = edited(before, edits);
  return text + (added.empty() || text.ends_with('\n') ? "" : "\n") + added;
}

/// Nothing if some value has no place of its own in the text.
std::optional<std::string> edited_text(const Model& model, const std::vector<std::pair<Expr, double>>& values) {
  const Source& source = *model.sources.front();
  ErrorList errors;
  const syntax::File file = syntax::parse(source, errors);
  std::vector<Edit> edits;
  std::string added;
  for (const auto& [symbol, value] : values) {
    const Quantity& quantity = model.quantity(symbol);
    const Span target = quantity.definition.span;
    const bool is_elsewhere = target.source != nullptr && target.source != &source;
    if (quantity.first_mention.use.source != nullptr || is_elsewhere || target.text().starts_with('['))
      return std::nullopt;
    const auto statement = std::ranges::find_if(file.statements, [&](const syntax::Node& node) {
      return node.size() > 1 && node[0].span.begin == target.begin;
    });
    if (target.source == nullptr || statement == file.statements.end()) {
      added += fmt::format("{} = {}\n", quantity.name(), value);
    } else {
      edits.push_back(revalued(source, *statement, value));
    }
  }
  return edited_and_extended(source.text(), std::move(edits), added);
}

}  // namespace

std::string text_with_values(Model model, const std::vector<std::pair<Expr, double>>& values) {
  if (format_of(*model.sources.front()) == ModelFormat::rxn) {
    if (std::optional<std::string> text = edited_text(model, values)) return std::move(*text);
  }
  for (const auto& [symbol, value] : values) model.set_value({symbol, Expr::from_double(value)});
  return write_rxn(model);
}

std::string text_with_runs(std::string text, const Model& model, std::optional<double> end,
                           const std::vector<NewStart>& starts) {
  const Source source("", std::move(text));
  ErrorList errors;
  const syntax::File file = syntax::parse(source, errors);
  std::vector<Edit> edits;
  std::vector<Span> written;
  for (const syntax::Node& statement : file.statements) {
    if (statement.form == syntax::Form::start) written.push_back(statement.span);
    if (statement.form == syntax::Form::end_time && end)
      edits.push_back({statement.span.begin, statement.span.end, fmt::format("simulate to {}", *end)});
  }
  std::string added = end && !model.end_time ? fmt::format("simulate to {}\n", *end) : "";
  for (const auto& [number, values] : starts) {
    std::string line;
    for (const auto& [name, value] : values)
      line += fmt::format("{} {} = {}", line.empty() ? "start" : ",", name, value);
    if (number < written.size() && written.size() == model.starts.size()) {
      edits.push_back({written[number].begin, written[number].end, line});
    } else {
      added += line + "\n";
    }
  }
  return edited_and_extended(source.text(), std::move(edits), added);
}

}  // namespace rxn
