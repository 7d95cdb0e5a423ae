#include "tests/support/models.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "examples/examples.hpp"
#include "lang/exchange/mending.hpp"
#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/print.hpp"
#include "runtime/analysis/stability/stability.hpp"

namespace rxn::test {

const Wording bracketed{[](const Control& control) -> std::optional<std::string> {
  return fmt::format("<{}{}{}>", control.name, control.value.empty() ? "" : " ", control.value);
}};

Reading read(const std::string& text, const ReadOptions& options, const std::string& name) {
  return read_model(std::make_shared<const Source>(name, text), options);
}

std::string messages(const std::string& text, const ReadOptions& options, const std::string& name) {
  std::string all;
  for (const Diagnostic& diagnostic : check_model(std::make_shared<const Source>(name, text), options).diagnostics)
    all += render(diagnostic, {.wording = bracketed});
  return all;
}

std::string equations(const std::string& text) {
  std::vector<std::string> rates;
  const engine::PreparedModel prepared(read(text, {.needs_values = false}));
  for (const Expr& rate : prepared.source().system().rates) rates.push_back(print(rate));
  return fmt::format("{}", fmt::join(rates, "; "));
}

Ready::Ready(const std::string& text, std::vector<std::string> settings, const std::string& name)
    : prepared(read(text, {std::move(settings)}, name)) {}

std::unique_ptr<Ready> Ready::example(std::string_view name, std::vector<std::string> settings) {
  return std::make_unique<Ready>(std::string(find_file(example_files(), name)->text), std::move(settings));
}

Expr Ready::expr(const std::string& text) const { return prepared.read_expression(text, "test"); }

RunResult Ready::run_to(double end, Tolerances tolerances) const {
  Observer nobody;
  return run(kernel, values.parameters, values.start, {end, tolerances}, nobody);
}

double Ready::at(double end, const std::string& expression) const {
  const RunResult result = run_to(end);
  if (result.status != RunStatus::ok) throw std::runtime_error(result.problem);
  return evaluate(expr(expression), {result.parameters, result.state, end});
}

Study Ready::study(const StudySettings& settings) const { return rxn::study(kernel, values, settings); }

std::string verdicts(const Study& study) {
  std::vector<std::string> names;
  for (const Equilibrium& point : study.equilibria.points) names.push_back(verdict_name(point.verdict));
  return fmt::format("{}", fmt::join(names, ", "));
}

std::vector<std::string> random_network(std::mt19937& random, int species, int reactions, bool is_closed) {
  const auto any = [&] { return fmt::format("X{}", random() % species); };
  const auto side = [&](unsigned count) {
    std::string text = count == 0 ? "0" : any();
    if (count == 2) text += " + " + any();
    return text;
  };
  std::vector<std::string> lines;
  for (int r = 0; r < reactions; ++r) {
    const unsigned used = is_closed ? 1 + random() % 2 : random() % 3;
    const std::string left = side(used);
    const std::string right = side(is_closed ? used : random() % (used == 2 ? 2 : 3));
    lines.push_back(fmt::format("{1} -k{0}-> {2}; k{0} = {3}/10", r, left, right, 1 + random() % 30));
  }
  for (int i = 0; i < species; ++i) {
    lines.push_back(fmt::format("X{} = {}", i, 1 + random() % 20));
    lines.push_back(is_closed ? fmt::format("X{} -1-> X{}", i, (i + 1) % species)
                              : fmt::format("2X{0} -{1}/10-> X{0}", i, 1 + random() % 9));
  }
  return lines;
}

std::string joined(const std::vector<std::string>& lines) { return fmt::format("{}\n", fmt::join(lines, "\n")); }

}  // namespace rxn::test
