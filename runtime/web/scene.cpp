#include "runtime/web/scene.hpp"

#include <fmt/format.h>

#include "lang/exchange/read_model.hpp"
#include "lang/exchange/rxn_writer.hpp"
#include "lang/model/checks.hpp"
#include "lang/syntax/unicode.hpp"
#include "runtime/plots/study_plots.hpp"
#include "runtime/report/bifurcation_text.hpp"
#include "runtime/report/csv.hpp"
#include "runtime/report/html_prose.hpp"
#include "runtime/simulate/sampler.hpp"

namespace rxn::web {
namespace {

/// A slider may outlive its name while the text is edited.
Model with_settings(Model model, const Wishes& wishes) {
  for (const auto& [name, value] : wishes.settings) {
    const Quantity* quantity = model.find(name);
    if (quantity != nullptr && !quantity->symbol.is(Role::formula))
      model.quantity(quantity->symbol).value = Expr::from_double(value);
  }
  return model;
}

StudySettings study_settings(StudySettings settings, const Wishes& wishes, Progress progress) {
  // Finer than any picture shows.
  constexpr double picture_tolerance = 1e-8;
  if (wishes.end) settings.end = wishes.end;
  if (wishes.is_brief && !settings.tolerances.relative) settings.tolerances.relative = picture_tolerance;
  settings.effort.derives_all = !wishes.is_brief;
  settings.progress = std::move(progress);
  return settings;
}

}  // namespace

Scene::Scene(const Workspace& workspace, Wishes wanted, Progress progress)
    : wishes(std::move(wanted)),
      reading(workspace.read_text(wishes.text)),
      written_values(work_out_values(with_formulas_written_out(reading.model))),
      model(with_formulas_written_out(with_settings(reading.model, wishes))),
      values(work_out_values(model)),
      kernel(model),
      settings(study_settings(workspace.presets().study, wishes, std::move(progress))),
      whole(study(kernel, values, settings)) {
  if (format_of(*model.sources.front()) == ModelFormat::rxn) warn_of_dynamics(model, written_values, reading.warnings);
  for (const std::string& name : wishes.axes) {
    const Quantity* species = model.find(name);
    const bool is_usable = species != nullptr && species->symbol.is(Role::species) &&
                           std::ranges::count(wishes.plot.axes, species->symbol.index()) == 0;
    if (is_usable && wishes.plot.axes.size() < 2) wishes.plot.axes.push_back(species->symbol.index());
  }
}

Figure Scene::picture(const std::string& kind, std::vector<std::string>* sentences) const {
  if (kind == "time") return time_plot(kernel, values, whole.run, settings, wishes.plot);
  if (kind == "phase") return phase_plot(kernel, whole, settings, wishes.plot);
  const Quantity& parameter = settable_quantity(model, wishes.parameter, "the diagram");
  if (!(wishes.parameter_range.width() > 0)) throw InputError("the parameter's range is empty");
  const Bifurcation diagram =
      find_bifurcations(model, values, parameter.symbol, wishes.parameter_range, settings.effort, settings.progress);
  if (sentences != nullptr) *sentences = bifurcation_sentences(model, diagram, HtmlProse());
  std::vector<std::size_t> shown = wishes.plot.axes;
  std::erase_if(shown, [&](std::size_t species) { return std::ranges::count(diagram.species, species) == 0; });
  return bifurcation_plot(model, diagram, shown, values.at_start(parameter.symbol), wishes.plot.has_title);
}

std::string Scene::csv() const {
  Columns columns = usual_columns(model);
  columns.names.insert(columns.names.begin(), "time");
  std::string text = csv_header(columns.names);
  sample(kernel, values.parameters, values.start, {whole.run.end.time, {}, settings.progress}, usual_rows,
         columns.values, [&](double time, std::span<const double> row) { append_row(text, time, row); });
  return text;
}

std::string Scene::text_with_values() const {
  const Model changed = with_settings(reading.model, wishes);
  const Source& source = *changed.sources.front();
  if (format_of(source) != ModelFormat::rxn) return write_rxn(changed);
  ErrorList errors;
  const syntax::File file = syntax::parse(source, errors);
  std::map<std::size_t, std::pair<std::size_t, std::string>, std::greater<>> edits;
  std::string added;
  for (const auto& [name, value] : wishes.settings) {
    const Quantity* quantity = changed.find(name);
    if (quantity == nullptr || quantity->symbol.is(Role::formula)) continue;
    const Span target = quantity->definition.span;
    const auto statement = std::ranges::find_if(file.statements, [&](const syntax::Node& node) {
      return node.size() > 1 && node[0].span.begin == target.begin;
    });
    // A value inside a module, or given as a concentration, has no place of its own in the text.
    if (quantity->first_mention.use.source != nullptr || target.text().starts_with('[')) return write_rxn(changed);
    if (target.source == nullptr || statement == file.statements.end()) {
      added += fmt::format("{} = {}\n", name, value);
    } else {
      const Span old = (*statement)[1].span;
      const bool has_range = statement->children.back().form == syntax::Form::range;
      const std::size_t begin = source.text().find('=', target.end) + 1;
      const std::size_t end = has_range                                      ? statement->children.back().span.begin
                              : statement->form == syntax::Form::compartment ? old.end
                                                                             : statement->span.end;
      edits[begin] = {end - begin, fmt::format(" {}{}", value, has_range ? " " : "")};
    }
  }
  std::string text = source.text();
  for (const auto& [begin, edit] : edits) text.replace(begin, edit.first, edit.second);
  return text + (added.empty() || text.ends_with('\n') ? "" : "\n") + added;
}

}  // namespace rxn::web
