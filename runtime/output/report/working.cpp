#include "runtime/output/report/working.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cmath>

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/output/report/answer_phrases.hpp"
#include "runtime/output/report/delay_phrases.hpp"
#include "runtime/output/report/equilibrium_phrases.hpp"
#include "runtime/output/report/proof_working.hpp"

namespace rxn::working {
namespace {

constexpr std::size_t longest_row = 56, longest_line = 80, largest_matrix = 6, most_points = 12;

Expr eigenvalue_symbol() { return Expr::symbol(Role::local, 0, "λ"); }

/// From the highest power down, with each coefficient as it is.
std::string polynomial_markup(const std::vector<std::pair<int, std::string>>& coefficients, const Prose& prose) {
  std::string text;
  for (std::size_t k = coefficients.size(); k-- > 0;) {
    const auto& [sign, size] = coefficients[k];
    if (sign == 0) continue;
    if (!text.empty()) text += prose.notation.sign(sign > 0 ? " + " : " - ");
    const bool is_bare = k > 0 && size == prose.number_markup(1);
    text += is_bare ? "" : size + (k > 0 ? prose.notation.sign("*") : "");
    if (k > 0) text += prose.markup(power(eigenvalue_symbol(), Rational(static_cast<long>(k))));
  }
  return text;
}

/// The working at one equilibrium. Either its formula or its numbers may be missing.
class PointWorking {
 public:
  PointWorking(const Derivation& derivation, const Study* study, const EquilibriumFormula* formula,
               const Equilibrium* point, const Prose& prose)
      : derivation_(derivation),
        model_(*derivation.model),
        study_(study),
        formula_(formula),
        point_(point),
        prose_(prose) {}

  Part part() {
    const auto state =
        point_ != nullptr ? phrases::state(*study_, *point_, prose_, 0) : phrases::state(model_, *formula_, prose_);
    part_.heading = fmt::format("At {}", fmt::join(state, ", "));
    add_origin();
    add_jacobian();
    add_polynomial();
    if (point_ != nullptr) add_test();
    add_conditions();
    if (point_ != nullptr) add_eigenvectors();
    for (const Invasion& each : point_ != nullptr ? point_->invasions : formula_->invasions)
      part_.steps.push_back(next_generation(model_, each, prose_));
    if (point_ != nullptr) add_shifts();
    if (study_ != nullptr && study_->global && point_ == &study_->equilibria.points[study_->global->point])
      std::ranges::move(global_proof(*study_, prose_), std::back_inserter(part_.steps));
    return std::move(part_);
  }

 private:
  [[nodiscard]] std::string equation(const std::vector<std::string>& sides) const {
    return fmt::format("{}", fmt::join(sides, prose_.notation.sign(" = ")));
  }
  [[nodiscard]] std::string letter(const char* name) const { return prose_.letter_markup(name); }
  [[nodiscard]] bool has_numbers() const { return point_ != nullptr && !point_->linear.jacobian.empty(); }

  /// Which factor of each rate is zero here.
  void add_origin() {
    if (point_ == nullptr || derivation_.factored_rates.empty()) return;
    std::vector<double> state;
    for (const auto& value : point_->state) state.push_back(value.value_or(0));
    const auto smallness = [&](const Expr& factor) {
      double total = 0, size = std::numeric_limits<double>::min();
      for (const Expr& term : factor.terms()) {
        total += evaluate(term, {study_->values.parameters, state});
        size += std::abs(evaluate(term, {study_->values.parameters, state}));
      }
      return !factor.has(Role::species) || factor.exponent().value().sign() < 0 || std::isnan(total)
                 ? 2
                 : std::abs(total) / size;
    };
    std::vector<std::string> chosen;
    bool has_choice = false;
    for (const std::size_t i : derivation_.independent) {
      const auto factors = derivation_.factored_rates[i].factors();
      if (factors.empty()) continue;
      has_choice =
          has_choice || std::ranges::count_if(factors, [&](const Expr& each) { return smallness(each) <= 1; }) > 1;
      chosen.push_back(
          prose_.equality({prose_.markup(std::ranges::min(factors, {}, smallness).base()), prose_.number_markup(0)}));
    }
    if (has_choice) part_.steps.push_back({fmt::format("It is the solution of {}.", join_words(chosen))});
  }

  void add_jacobian() {
    Step step{"The Jacobian there is"};
    const auto is_short = [](const auto& row) {
      return std::ranges::all_of(row, [&](const Expr& entry) { return entry.size() * row.size() <= longest_row; });
    };
    const auto is_numeric = [](const auto& row) { return std::ranges::all_of(row, &Expr::is_constant); };
    const Matrix<Expr> none;
    const Matrix<Expr>& symbols = formula_ != nullptr ? formula_->jacobian : none;
    if (!symbols.empty() && symbols.size() <= largest_matrix && std::ranges::all_of(symbols, is_short) &&
        !(has_numbers() && std::ranges::all_of(symbols, is_numeric)))
      step.matrices.emplace_back(letter("J"),
                                 map_entries(symbols, [&](const Expr& entry) { return prose_.markup(entry); }));
    if (has_numbers() && point_->linear.jacobian.size() <= largest_matrix)
      step.matrices.emplace_back(
          letter("J"), map_entries(point_->linear.jacobian, [&](double entry) { return prose_.number_markup(entry); }));
    if (!step.matrices.empty()) part_.steps.push_back(std::move(step));
  }

  [[nodiscard]] std::optional<std::string> symbolic_polynomial() const {
    if (formula_ == nullptr || formula_->characteristic.empty()) return std::nullopt;
    std::vector<std::string> factors;
    std::size_t size = 0;
    bool is_general = false;
    for (const std::vector<Expr>& block : formula_->characteristic) {
      std::vector<std::pair<int, std::string>> coefficients;
      for (const Expr& each : block) {
        const int sign = each.value().sign();
        const bool is_last_sum =
            each.is(Kind::sum) && coefficients.empty() &&
            std::ranges::all_of(each.terms(), [](const Expr& term) { return term.value().sign() > 0; });
        coefficients.emplace_back(sign, is_last_sum ? prose_.markup(each) : print_factor(sign * each, prose_.notation));
        size += each.size();
        is_general = is_general || !each.is_constant();
      }
      const std::string factor = polynomial_markup(coefficients, prose_);
      factors.push_back(formula_->characteristic.size() > 1 ? prose_.notation.brackets(factor) : factor);
    }
    if (size > longest_line || (!is_general && has_numbers())) return std::nullopt;
    return fmt::format("{}", fmt::join(factors, prose_.notation.sign("*")));
  }

  void add_polynomial() {
    const bool is_family = formula_ != nullptr && formula_->dimension > 0;
    Step step{fmt::format("Its characteristic polynomial, whose roots are the eigenvalues, is{}",
                          is_family ? ", without the zeros along the family," : "")};
    if (const auto general = symbolic_polynomial()) step.lines.push_back(*general);
    if (has_numbers() && point_->linear.jacobian.size() <= largest_matrix) {
      std::vector<std::pair<int, std::string>> coefficients;
      for (const double each : point_->linear.characteristic)
        coefficients.emplace_back((each > 0) - (each < 0), prose_.number_markup(std::abs(each)));
      step.lines.push_back((step.lines.empty() ? "" : prose_.notation.sign("= ")) +
                           polynomial_markup(coefficients, prose_));
    }
    if (!step.lines.empty()) part_.steps.push_back(std::move(step));
  }

  [[nodiscard]] std::string trace_determinant_test() const {
    const double trace = point_->linear.trace(), determinant = point_->linear.determinant();
    const Verdict& verdict = point_->verdict;
    const std::string opening = fmt::format("The trace is {} and the determinant is {}.",
                                            prose_.equality({letter("τ"), prose_.number_markup(trace)}),
                                            prose_.equality({letter("Δ"), prose_.number_markup(determinant)}));
    if (determinant < 0) return opening + " A negative determinant means real eigenvalues of opposite signs.";
    if (verdict.type != EquilibriumType::node && verdict.type != EquilibriumType::spiral)
      return opening + " With a zero, that test does not decide.";
    const Expr test = power(Expr::symbol(Role::local, 0, "τ"), 2) - 4 * Expr::symbol(Role::local, 1, "Δ");
    const bool is_double = verdict.shape != Shape::plain;
    return fmt::format(
        "{} With a positive determinant, both real parts have the sign of the trace. Since {}, {}.", opening,
        prose_.equality({prose_.markup(test), prose_.number_markup(is_double ? 0 : trace * trace - 4 * determinant)}),
        is_double ? "the eigenvalues are equal: this is the boundary between nodes and spirals"
                  : (verdict.type == EquilibriumType::node ? "which is positive, they are real"
                                                           : "which is negative, they are complex"));
  }

  [[nodiscard]] Step hurwitz_test() const {
    const std::vector<double>& numbers = point_->linear.characteristic;
    const std::size_t degree = numbers.size() - 1;
    std::vector<Expr> names;
    for (std::size_t k = 0; k <= degree; ++k)
      names.push_back(Expr::symbol(Role::local, k, fmt::format("a{}", degree - k)));
    Step step{
        fmt::format("Call the coefficients after the first {} to {}. By Routh and Hurwitz, every real part is negative "
                    "just if these are all positive:",
                    prose_.math(names[degree - 1]), prose_.math(names[0]))};
    const std::vector<Expr> terms = hurwitz_terms(names);
    for (std::size_t k = 0; k < terms.size(); ++k)
      step.lines.push_back(equation({prose_.markup(terms[k]), prose_.number_markup(hurwitz_terms(numbers)[k])}));
    return step;
  }

  void add_test() {
    const Verdict& verdict = point_->verdict;
    const std::size_t size = point_->linear.jacobian.size();
    const bool is_hyperbolic = verdict.type < EquilibriumType::centre;
    if (size == 2) part_.steps.push_back({trace_determinant_test()});
    if (size > 2 && size <= highest_hurwitz_degree && is_hyperbolic) part_.steps.push_back(hurwitz_test());
    const std::string roots =
        verdict.eigenvalues.empty()
            ? ""
            : fmt::format("The {} {}. ", size == 1 ? "root is" : "roots are", phrases::eigenvalues(verdict, prose_));
    const std::string name = verdict_name(verdict);
    const bool is_noun = verdict.type != EquilibriumType::nonhyperbolic;
    part_.steps.push_back(
        {fmt::format("{}It is {}{}, because {}.", roots, is_noun ? (name[0] == 'u' ? "an " : "a ") : "", name,
                     phrases::reason(verdict))});
  }

  void add_conditions() {
    if (formula_ == nullptr) return;
    const std::vector<std::string> general = phrases::behaviour(*formula_, prose_, longest_line);
    if (!general.empty()) part_.steps.push_back({fmt::format("In general: {}.", fmt::join(general, "; "))});
  }

  void add_eigenvectors() {
    const LinearPicture& linear = point_->linear;
    if (linear.jacobian.size() < 2 || linear.jacobian.size() > largest_matrix || linear.modes.empty() ||
        point_->verdict.shape == Shape::star)
      return;
    std::vector<std::string> modes;
    for (const Eigenmode& mode : linear.modes) modes.push_back(phrases::eigenmode(mode, prose_));
    part_.steps.push_back(
        {fmt::format("The eigenvectors, in {}: {}.", phrases::species_list(model_, study_->independent, prose_),
                     fmt::join(modes, "; "))});
  }

  void add_shifts() {
    if (!point_->shifts || point_->shifts->empty()) return;
    std::vector<std::string> slopes;
    for (const auto& [species, parameter, slope] : *point_->shifts) {
      const std::string ratio = prose_.notation.fraction(letter("d") + prose_.markup(model_.species[species].symbol),
                                                         letter("d") + prose_.markup(parameter));
      slopes.push_back(prose_.equality({ratio, prose_.number_markup(slope)}));
    }
    constexpr std::size_t most_slopes = 30;
    part_.steps.push_back({fmt::format("Differentiating the equilibrium's equations tells how it moves: {}.",
                                       phrases::shifts(model_, *point_, prose_))});
    if (slopes.size() <= most_slopes) part_.steps.back().words += fmt::format(" Here {}.", fmt::join(slopes, ", "));
  }

  const Derivation& derivation_;
  const Model& model_;
  const Study* study_;
  const EquilibriumFormula* formula_;
  const Equilibrium* point_;
  const Prose& prose_;
  Part part_;
};

Part finding_equilibria(const Derivation& derivation, const Prose& prose) {
  const Model& model = *derivation.model;
  Step rates{"At an equilibrium every rate is zero."};
  bool has_product = false;
  for (const std::size_t i : derivation.independent) {
    const Expr& rate = derivation.factored_rates[i];
    has_product = has_product ||
                  std::ranges::count_if(rate.factors(), [](const Expr& each) { return each.has(Role::species); }) > 1;
    const std::string equals = prose.notation.sign(" = ");
    if (rate.size() <= longest_line)
      rates.lines.push_back(prose.rate_markup(model.species[i].symbol) + equals + prose.markup(rate) + equals +
                            prose.number_markup(0));
  }
  if (has_product)
    rates.words += " A product is zero when one of its factors is, so each choice of factors gives a case to solve.";
  Step laws{"The totals fix the other species, so they take no place in the Jacobian."};
  for (const Law& law : derivation.laws) {
    if (!law.has_sink)
      laws.lines.push_back(prose.markup(law.combination) + prose.notation.sign(" = ") + prose.markup(law.symbol));
  }
  Part part{"Finding the equilibria", {std::move(rates)}};
  if (!laws.lines.empty()) part.steps.push_back(std::move(laws));
  return part;
}

}  // namespace

std::vector<Part> parts(const Derivation& derivation, const Study* study, const Prose& prose) {
  std::vector<Part> all;
  if (derivation.model->has_delayed_rates() && !derivation.system().is_forced() && !derivation.passed_limit)
    return {phrases::delay_working(derivation, prose)};
  if (!derivation.factored_rates.empty() && !derivation.independent.empty())
    all.push_back(finding_equilibria(derivation, prose));
  const std::span<const Equilibrium> points =
      study != nullptr ? study->equilibria.points : std::span<const Equilibrium>();
  for (const Equilibrium& point : points.first(std::min(points.size(), most_points)))
    all.push_back(PointWorking(derivation, study, point.formula ? &*point.formula : nullptr, &point, prose).part());
  for (const EquilibriumFormula& formula : derivation.formulas.equilibria) {
    if (formula.dimension == 0 && (study != nullptr || all.size() > most_points)) continue;
    Part part = PointWorking(derivation, nullptr, &formula, nullptr, prose).part();
    if (formula.dimension > 0) part.heading = phrases::family(formula.conditions, formula.dimension, prose);
    if (!part.steps.empty()) all.push_back(std::move(part));
  }
  if (derivation.outbreak) all.push_back({"The outbreak", outbreak(derivation, prose)});
  if (study != nullptr && study->average) all.push_back({"Time averages", time_averages(*study, prose)});
  return all;
}

}  // namespace rxn::working
