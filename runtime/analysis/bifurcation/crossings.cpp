#include "runtime/analysis/bifurcation/crossings.hpp"

#include <algorithm>
#include <numbers>

#include "runtime/analysis/algebra/arithmetic.hpp"
#include "runtime/analysis/algebra/pieces.hpp"
#include "runtime/analysis/equilibria/precise_proofs.hpp"
#include "runtime/analysis/stability/nonlinear_terms.hpp"

namespace rxn {
namespace {

double distance_from_axis(std::complex<double> value) { return std::abs(value.real()); }

double largest_size(const std::vector<std::complex<double>>& values) {
  double largest = 0;
  for (const std::complex<double> value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

}  // namespace

std::vector<std::complex<double>> CrossingFinder::eigenvalues(const Extended& at) {
  auto values = linearisation_.eigenvalues(at);
  // In floating point each is wrong by a share of the largest; this leaves room for a badly conditioned one.
  constexpr double trusted_share = 1e-7;
  const auto is_trusted = [&](auto value) { return distance_from_axis(value) > trusted_share * largest_size(values); };
  if (is_degenerate_ || (!values.empty() && std::ranges::all_of(values, is_trusted))) return values;
  return linearisation_.precise_eigenvalues(at).value_or(values);
}

Growth CrossingFinder::growth(const Extended& at, double margin) {
  const auto values = eigenvalues(at);
  const bool has_all = values.size() == problem_.jacobian.size();
  Growth result{0, has_all, has_all};
  const double rounding = (is_degenerate_ || !linearisation_.can_be_precise() ? 1e-13 : 1e-40) * largest_size(values);
  for (const std::complex<double> value : values) {
    // The point itself is known only to rounding, which moves a pair off the axis by a share of its own size.
    const double noise = (is_degenerate_ ? 1 : margin) * (rounding + 1e-9 * std::abs(value.imag()));
    result.growing += value.real() > noise ? 1 : 0;
    result.is_clear = result.is_clear && distance_from_axis(value) > noise;
    result.is_countable =
        result.is_countable && (distance_from_axis(value) > noise || (is_degenerate_ && value.imag() != 0));
  }
  return result;
}

std::optional<SpecialPoint> CrossingFinder::locate(const Extended& from, const Extended& to, double size) {
  const Extended chord = mixed(to, 1, from, -1);
  const long before = growth(from).growing;
  std::array ends{from, to};
  constexpr int halvings = 40;
  for (int round = 0; round < halvings; ++round) {
    const Extended guess = mixed(ends[0], 0.5, ends[1], 0.5);
    Extended middle = curve_.correct(guess, chord).value_or(guess);
    // Close to a branch point, Newton's method can slip onto the branch that crosses this one.
    const Extended correction = mixed(middle, 1, guess, -1);
    const Extended bracket = mixed(ends[1], 1, ends[0], -1);
    if (curve_.dot(correction, correction, guess) > 0.01 * curve_.dot(bracket, bracket, guess)) middle = guess;
    ends[growth(middle, 0).growing == before ? 0 : 1] = middle;
  }
  const Extended& at = ends[0];
  const auto nearest_axis = [&](const Extended& point) {
    const auto values = eigenvalues(point);
    return values.empty() ? std::complex<double>(Interval::infinity) : std::ranges::min(values, {}, distance_from_axis);
  };
  const std::complex<double> critical = nearest_axis(at);
  SpecialPoint point{SpecialPoint::Kind::corner, at.back(), {at.begin(), at.end() - 1}};
  const double nearby = std::max(distance_from_axis(nearest_axis(from)), distance_from_axis(nearest_axis(to)));
  const auto leaving = curve_.tangent(from, chord);
  const auto arriving = curve_.tangent(to, chord);
  if (!(distance_from_axis(critical) < 1e-2 * nearby) || !leaving || !arriving)
    return problem_.is_near_switch(at) ? std::optional(point) : std::nullopt;
  point.kind = leaving->back() * arriving->back() < 0 ? SpecialPoint::Kind::fold : SpecialPoint::Kind::branch;
  if (std::abs(critical.imag()) > 1e3 * distance_from_axis(critical) && (growth(to).growing - before) % 2 == 0)
    classify_hopf(point, std::abs(critical.imag()), size);
  return point;
}

void CrossingFinder::classify_hopf(SpecialPoint& point, double frequency, double size) const {
  point.kind = SpecialPoint::Kind::hopf;
  point.period = 2 * std::numbers::pi / frequency;
  succeeds([&] {
    const Values values = problem_.values_at(Rational::from_double(point.value));
    const Dynamics whole = problem_.dynamics_at(values);
    const auto pieces = smooth_pieces(whole.rates, Box(point.state.begin(), point.state.end()));
    if (whole.jacobian.size() != problem_.jacobian.size() || !pieces || pieces->size() != 1) return;
    const Dynamics dynamics = whole.with_rates(pieces->front().rates);
    const std::vector<Ball> state = as_balls(point.state);
    const Oscillation oscillation(dynamics.coordinates, dynamics.rates, state,
                                  evaluate_in_balls(dynamics.jacobian, state), as_ball(frequency));
    // The point is known only to rounding, so a coefficient that small has no sign.
    const double coefficient = oscillation.lyapunov_coefficient().middle().real() * size * size / frequency;
    if (std::abs(coefficient) > 1e-7)
      point.criticality =
          coefficient < 0 ? SpecialPoint::Criticality::supercritical : SpecialPoint::Criticality::subcritical;
  });
}

}  // namespace rxn
