#include "runtime/analysis/fit/natural_scales.hpp"

#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/algebra/dense.hpp"

namespace rxn {
namespace {

/// Least squares on the logarithms of quantities that should be about 1.
class Balance {
 public:
  explicit Balance(const Predictor& predictor)
      : predictor_(predictor), problem_(predictor.problem), inputs_(predictor.setups.back().during) {
    for (const Unknown& unknown : problem_.unknowns) given_.push_back(unknown.start);
    read_data();
    // So many turnovers in the span make a curve with a shape.
    constexpr double turnovers = 3;
    for (const Reaction& reaction : problem_.model->reactions) add_reaction(reaction, span_ / turnovers);
    paced_ = ratios_.size();
    for (const Reaction& reaction : problem_.model->reactions) add_inner_parts(reaction.flux, true);
    for (const Event& event : problem_.model->events) {
      add_inner_parts(event.trigger, false);
      if (event.timing != Event::Timing::when) add_ratio(event.trigger * Expr::from_double(turnovers / span_));
      for (const Assignment& each : event.assignments) add_inner_parts(each.value, false);
    }
    for (std::size_t i = 0; i < problem_.observables.size(); ++i) {
      const Observable& observable = problem_.observables[i];
      add_inner_parts(observable.value, false);
      if (data_sizes_[i] > 0) add_ratio(observable.value * Expr::from_double(1 / data_sizes_[i]));
    }
  }

  NaturalScales solve() {
    NaturalScales scales{given_, std::vector<double>(given_.size()), {}, {}, span_ / finest_gap_};
    for (std::size_t j = 0; j < given_.size(); ++j) {
      const Expr& symbol = problem_.unknowns[j].symbol;
      scales.is_measured.push_back(symbol.is(Role::species) && !std::isnan(first_amounts_[symbol.index()]));
      if (scales.is_measured.back()) scales.values[j] = measured_start(problem_.unknowns[j]);
      if (symbol.is(Role::species) || std::ranges::count(exponents_, symbol) > 0) continue;
      if (scales.values[j] == 0) scales.values[j] = 1;
      balanced_.push_back(j);
    }
    constexpr int rounds = 3;
    for (int round = 0; round < rounds && !balanced_.empty(); ++round) improve(scales);
    for (std::size_t j = 0; j < given_.size(); ++j) {
      const Unknown& unknown = problem_.unknowns[j];
      const double size =
          unknown.symbol.is(Role::species) ? amounts_[unknown.symbol.index()] : std::abs(scales.values[j]);
      scales.sizes.push_back(std::isnormal(size) ? size : 1);
      scales.values[j] = std::clamp(scales.values[j], unknown.bounds.low, unknown.bounds.high);
    }
    return scales;
  }

 private:
  void read_data() {
    const Inputs::Point point = inputs_.at(given_, {});
    data_sizes_.resize(problem_.observables.size());
    amounts_.resize(point.start.size());
    first_amounts_.resize(point.start.size(), NAN);
    std::vector<double> counts(data_sizes_.size());
    double last = 0;
    for (const Measurement& each : predictor_.measurements) {
      double& size = data_sizes_[each.observable];
      size += (std::abs(each.value) - size) / ++counts[each.observable];
      if (std::isinf(each.time)) continue;
      if (each.time > last) finest_gap_ = std::min(finest_gap_, each.time - last);
      span_ = std::max(span_, last = each.time);
    }
    if (span_ == 0) span_ = finest_gap_ = 1;
    for (const Measurement& each : predictor_.measurements) {
      const auto species = predictor_.measured_species[each.observable];
      if (!species || !std::isnan(first_amounts_[*species])) continue;
      const double multiple =
          evaluate(split_varying(problem_.observables[each.observable].value).first, {point.parameters});
      first_amounts_[*species] = finite_or_zero(each.value / multiple);
      amounts_[*species] = finite_or_zero(data_sizes_[each.observable] / std::abs(multiple));
    }
    double logarithms = 0;
    double known = 0;
    for (std::size_t i = 0; i < amounts_.size(); ++i) {
      if (amounts_[i] == 0) amounts_[i] = finite_or_zero(std::abs(point.start[i]));
      if (amounts_[i] > 0) logarithms += (std::log(amounts_[i]) - logarithms) / ++known;
    }
    std::ranges::replace(amounts_, 0.0, std::exp(logarithms));
  }

  [[nodiscard]] double measured_start(const Unknown& unknown) const {
    constexpr double small_share = 0.01;
    const double first = first_amounts_[unknown.symbol.index()];
    return unknown.is_logarithmic && first <= 0 ? small_share * amounts_[unknown.symbol.index()] : first;
  }

  void add_ratio(const Expr& ratio) {
    if (ratio.has(Role::parameter)) ratios_.push_back(ratio);
  }

  void add_reaction(const Reaction& reaction, double time) {
    if (reaction.changes.empty()) return;
    const Change& most_felt =
        *std::ranges::min_element(reaction.changes, {}, [&](const Change& each) { return amounts_[each.species]; });
    const Expr flux = reaction.law == Reaction::Law::mass_action ? reaction.flux : expand(reaction.flux);
    for (const Expr& term : flux.terms()) add_ratio(term * Expr::from_double(time / amounts_[most_felt.species]));
  }

  /// The K of K + S is as large as S, and the k of exp(−k·t) is as small as 1/t.
  void add_inner_parts(const Expr& whole, bool is_flux) {
    visit(whole, [&](const Expr& part) {
      if (!part.has(Role::parameter)) return false;
      const bool compares =
          part.is(Kind::call) && (is_comparison(part.function()) || part.is(Function::min) || part.is(Function::max));
      if (compares || (part.is(Kind::sum) && !(is_flux && part == whole))) {
        for (const Expr& other : part.operands().subspan(1)) {
          if (!part[0].is_zero() && !other.is_zero()) add_ratio(other / part[0]);
        }
      }
      if (part.is(Function::exp) || part.is(Function::sin) || part.is(Function::cos)) add_ratio(part[0]);
      if (part.is(Kind::power)) std::ranges::copy(symbols(part[1], Role::parameter), std::back_inserter(exponents_));
      return true;
    });
  }

  [[nodiscard]] std::vector<double> misfits(std::span<const double> unknowns) const {
    const Inputs::Point point = inputs_.at(unknowns, {});
    std::vector<double> logarithms;
    for (const Expr& ratio : ratios_)
      logarithms.push_back(std::log(std::abs(evaluate(ratio, {point.parameters, amounts_, span_ / 3}))));
    return logarithms;
  }

  /// A step of Gauss and Newton, which is exact for products of powers.
  void improve(NaturalScales& scales) const {
    constexpr double difference = 1e-3, ridge = 1e-3, longest_step = 30;
    const std::vector<double> here = misfits(scales.values);
    Matrix<double> slopes;
    for (const std::size_t j : balanced_) {
      std::vector<double> moved = scales.values;
      moved[j] *= std::exp(difference);
      std::vector<double>& column = slopes.emplace_back(misfits(moved));
      for (std::size_t r = 0; r < here.size(); ++r) column[r] = finite_or_zero((column[r] - here[r]) / difference);
    }
    Matrix<double> normal(slopes.size(), std::vector<double>(slopes.size()));
    std::vector<double> descent(slopes.size());
    std::vector<double> quickening(slopes.size());
    for (std::size_t a = 0; a < slopes.size(); ++a) {
      normal[a][a] = ridge;
      for (std::size_t r = 0; r < here.size(); ++r) {
        if (slopes[a][r] == 0) continue;
        descent[a] -= slopes[a][r] * here[r];
        quickening[a] += r < paced_ ? slopes[a][r] : 0;
        for (std::size_t b = 0; b < slopes.size(); ++b) normal[a][b] += slopes[a][r] * slopes[b][r];
      }
    }
    const auto step = dense::solve(normal, descent);
    const auto powers = dense::solve(normal, quickening);
    for (std::size_t a = 0; step && powers && a < slopes.size(); ++a) {
      scales.values[balanced_[a]] *= std::exp(std::clamp((*step)[a], -longest_step, longest_step));
      scales.speed_powers[balanced_[a]] = std::clamp((*powers)[a], -2.0, 2.0);
    }
  }

  const Predictor& predictor_;
  const FitProblem& problem_;
  const Inputs& inputs_;
  std::vector<double> given_, data_sizes_, amounts_, first_amounts_;
  double span_ = 0, finest_gap_ = Interval::infinity;
  /// The first `paced_` of them grow with the speed.
  std::vector<Expr> ratios_;
  std::size_t paced_ = 0;
  std::vector<Expr> exponents_;
  std::vector<std::size_t> balanced_;
};

}  // namespace

NaturalScales natural_scales(const Predictor& predictor) { return Balance(predictor).solve(); }

}  // namespace rxn
