#include "runtime/output/report/recast_text.hpp"

#include <fmt/format.h>
#include <cmath>

#include "lang/exchange/rxn_writer.hpp"
#include "lang/support/decimal.hpp"
#include "runtime/output/report/prose.hpp"

namespace rxn {
namespace {

std::string roughly(double value) { return short_decimal_text(rounded_to_digits(value, 2), 2); }

std::string validity(const Reduction& reduction, const ReductionCheck& check) {
  if (reduction.small_parameter) {
    return fmt::format("# That is valid when {} is small at the start (Segel and Slemrod). Here it is {}.\n",
                       print(*reduction.small_parameter), roughly(check.small_parameter.value_or(0)));
  }
  std::string text =
      "# That is valid when the fast species relax much sooner than the others change, and hold up little of them.\n";
  if (check.fails_at || !std::isfinite(check.relaxation)) return text;
  const bool has_formula = reduction.fast_jacobian.size() == 1 && !reduction.fast_jacobian[0][0].is_constant();
  text += fmt::format("# Along this run the rate of relaxing{} is at least {}",
                      has_formula ? ", " + print(-reduction.fast_jacobian[0][0]) + "," : "", roughly(check.relaxation));
  return text + (std::isfinite(check.separation)
                     ? fmt::format(", and at least {} times the others' rate.\n", roughly(check.separation))
                     : ".\n");
}

}  // namespace

std::string scaling_text(const Scaling& scaling) {
  const std::size_t left = scaling.model.parameters.size();
  std::string text =
      fmt::format("# Scaling leaves {} of the equations' {}.\n", left == 0 ? "none" : fmt::format("{}", left),
                  counted(scaling.parameter_count, "parameter"));
  if (scaling.parameter_count == 0)
    text = "# The equations have no parameter to remove. Numbers that are written into them stay as they are.\n";
  if (scaling.definitions.empty() && scaling.time == Expr::time()) return text + '\n' + write_rxn(scaling.model);
  text += "# In the old names:\n";
  for (const auto& [symbol, meaning] : scaling.definitions)
    text += fmt::format("#   {} = {}\n", symbol.name(), print(meaning));
  if (scaling.time != Expr::time()) text += fmt::format("#   the new time is {}\n", print(scaling.time));
  return text + '\n' + write_rxn(scaling.model);
}

std::string reduction_text(const Reduction& reduction, const ReductionCheck& check) {
  std::string text = fmt::format("# The rate of change of {} is taken to be zero: the quasi-steady state.\n",
                                 join_words(reduction.fast));
  text += validity(reduction, check);
  if (check.fails_at)
    text += fmt::format("# From about t = {} that state no longer attracts, or a run ends, and the reduction fails.\n",
                        roughly(*check.fails_at));
  std::vector<std::string> errors;
  constexpr std::size_t most_named = 6;
  constexpr double percent = 100, solver_error = 1e-6;
  auto worst_first = check.errors;
  std::ranges::stable_sort(worst_first, std::greater(), &std::pair<Expr, double>::second);
  for (const auto& [species, error] : std::span(worst_first).first(std::min(worst_first.size(), most_named)))
    errors.push_back(fmt::format("{}% in {}", error < solver_error ? "0" : roughly(percent * error), species.name()));
  if (!errors.empty()) {
    text += fmt::format(
        "# Up to t = {}, the run differs from the full model's by at most about {},\n# each as a share of that "
        "species' greatest value.\n",
        short_decimal_text(check.time, 6), join_words(errors));
  }
  return text + '\n' + write_rxn(reduction.model);
}

}  // namespace rxn
