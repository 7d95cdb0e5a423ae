#include "runtime/analysis/parameter_map/curve_system.hpp"

#include <numeric>

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/equilibria/precise_proofs.hpp"
#include "runtime/analysis/stability/nonlinear_terms.hpp"

namespace rxn {
namespace {

std::complex<double> product_of(std::span<const std::complex<double>> values) {
  return std::accumulate(values.begin(), values.end(), std::complex(1.0), std::multiplies());
}

}  // namespace

CurveSystem::CurveSystem(const ReducedModel& reduced, SpecialPoint::Kind special, std::vector<double> sizes,
                         const std::array<Interval, 2>& ranges, Budget& budget)
    : model(reduced),
      kind(special),
      sizes_(std::move(sizes)),
      ranges_(ranges),
      budget_(budget),
      values_(reduced.slopes) {
  values_.set_parameters({});
}

double CurveSystem::unit(std::size_t index, const Unknowns& at) const {
  if (index < size()) return sizes_[index] + std::abs(at[index]);
  return index < size() + 2 ? ranges_[index - size()].width() : 1;
}

double CurveSystem::dot(const Unknowns& a, const Unknowns& b, const Unknowns& at) const {
  double total = 0;
  for (std::size_t i = 0; i < a.size(); ++i) total += a[i] / unit(i, at) * b[i] / unit(i, at);
  return total;
}

Matrix<double> CurveSystem::jacobian() const {
  Matrix<double> matrix(size(), std::vector<double>(size()));
  for (std::size_t i = 0; i < size(); ++i) {
    for (std::size_t j = 0; j < size(); ++j) matrix[i][j] = slope(i, j);
  }
  return matrix;
}

std::vector<std::complex<double>> CurveSystem::eigenvalues(const Unknowns& at) {
  budget_.spend(150 + 4 * std::pow(static_cast<double>(size()), 3));
  values_.evaluate(0, at);
  std::vector<std::complex<double>> values = dense::eigenvalues(jacobian());
  values.resize(size(), NAN);
  return values;
}

std::vector<std::complex<double>> CurveSystem::with_pair_first(const Unknowns& at) {
  std::vector<std::complex<double>> values = eigenvalues(at);
  std::tuple<double, std::size_t, std::size_t> best{Interval::infinity, 0, 1};
  for (std::size_t i = 0; i < size(); ++i) {
    for (std::size_t j = i + 1; j < size(); ++j) {
      const double product = (values[i] * values[j]).real();
      if (values[i].imag() != -values[j].imag() || (!frequency_squared_ && values[i].imag() == 0 && size() > 2))
        continue;
      best = std::min(
          best, {std::norm(values[i] + values[j]) + std::abs(product - frequency_squared_.value_or(product)), i, j});
    }
  }
  std::swap(values[0], values[std::get<1>(best)]);
  std::swap(values[1], values[std::get<2>(best)]);
  return values;
}

std::vector<double> CurveSystem::residuals(const Unknowns& at) {
  const std::size_t n = size();
  std::vector<double> result(n);
  if (kind == SpecialPoint::Kind::branch) {
    budget_.spend(20 + static_cast<double>(n * n));
    values_.evaluate(0, at);
    const double* left = &at[n + 2];
    result.resize(2 * n + 2);
    for (std::size_t i = 0; i < n; ++i) {
      result[i] = at.back() * left[i] * rate_units_[i];
      for (std::size_t j = 0; j < n; ++j) result[n + j] += left[i] / rate_units_[i] * slope(i, j);
      result[2 * n] += left[i] / rate_units_[i] * (across_.x * slope(i, n) + across_.y * slope(i, n + 1));
      result[2 * n + 1] += left[i] * left[i];
    }
    result.back() -= 1;
  } else if (kind == SpecialPoint::Kind::fold) {
    result.push_back(product_of(eigenvalues(at)).real());
  } else {
    const auto values = with_pair_first(at);
    result.push_back((values[0] + values[1]).real());
  }
  for (std::size_t i = 0; i < n; ++i) result[i] += values_[i];
  return result;
}

CurveSystem::Unknowns CurveSystem::start_at(std::span<const double> point, Point values, std::size_t varied) {
  Unknowns at(point.begin(), point.end());
  at.insert(at.end(), {values.x, values.y});
  frequency_squared_.reset();
  if (kind != SpecialPoint::Kind::branch) return at;
  across_ = varied == 0 ? Point{ranges_[0].width(), 0} : Point{0, ranges_[1].width()};
  double fastest = 0;
  for (const std::complex<double> value : eigenvalues(at)) fastest = std::max(fastest, std::abs(value));
  // With a single species the one eigenvalue is zero, and a point nearby gives the pace.
  Unknowns nearby = at;
  for (std::size_t i = 0; i < size(); ++i) nearby[i] += unit(i, at) / 3;
  for (const std::complex<double> value : eigenvalues(nearby)) fastest = std::max(fastest, std::abs(value));
  values_.evaluate(0, at);
  rate_units_.clear();
  Matrix<double> transposed(size(), std::vector<double>(size()));
  for (std::size_t i = 0; i < size(); ++i) {
    rate_units_.push_back(unit(i, at) * (fastest > 0 ? fastest : 1));
    for (std::size_t j = 0; j < size(); ++j) transposed[j][i] = slope(i, j) * unit(j, at) / rate_units_[i];
  }
  std::vector<double> left(size(), 1);
  if (const auto eigen = dense::eigensystem(transposed)) {
    const auto nearest = std::ranges::min_element(eigen->values, {}, [](auto value) { return std::abs(value); });
    for (std::size_t i = 0; i < size(); ++i) left[i] = eigen->vectors[i][nearest - eigen->values.begin()];
  }
  const double length = std::sqrt(std::inner_product(left.begin(), left.end(), left.begin(), 0.0));
  for (const double part : left) at.push_back(part / length);
  at.push_back(0);
  return at;
}

void CurveSystem::settle(const Unknowns& at, const Unknowns* heading) {
  if (kind == SpecialPoint::Kind::hopf) frequency_squared_ = takens_test(at);
  const Point normal = heading == nullptr ? Point() : shares(values(*heading)).normal();
  constexpr double standstill = 1e-3;
  if (normal.length() > standstill)
    across_ = {normal.unit().x * ranges_[0].width(), normal.unit().y * ranges_[1].width()};
}

std::optional<CurveSystem::Unknowns> CurveSystem::solve_bordered(const Unknowns& at, const Unknowns& normal,
                                                                 bool is_tangent) {
  // The residuals are exact, so these differences only steer the steps.
  constexpr double push = 1e-6;
  Matrix<double> matrix(at.size(), std::vector<double>(at.size()));
  for (std::size_t j = 0; j < at.size(); ++j) {
    const bool is_parameter = j >= size() && j < size() + 2;
    // An amount or a parameter may be far smaller than its unit, and the rates may end at its zero.
    const double own = std::abs(at[j]) > 1e-6 * unit(j, at) && j < size() + 2
                           ? std::min(unit(j, at), (is_parameter ? 100 : 1000) * std::abs(at[j]))
                           : unit(j, at);
    std::array pushed{at, at};
    pushed[0][j] += push * own;
    pushed[1][j] -= push * own;
    std::vector<double> lower = residuals(pushed[1]);
    if (!std::ranges::all_of(lower, [](double x) { return std::isfinite(x); })) lower = residuals(pushed[1] = at);
    const std::vector<double> upper = residuals(pushed[0]);
    for (std::size_t i = 0; i < upper.size(); ++i)
      matrix[i][j] = (upper[i] - lower[i]) / (pushed[0][j] - pushed[1][j]) * unit(j, at);
    matrix.back()[j] = normal[j] / unit(j, at);
  }
  std::vector<double> right = is_tangent ? std::vector<double>(at.size() - 1) : residuals(at);
  right.push_back(is_tangent ? -1 : 0);
  auto step = dense::solve(matrix, right);
  for (std::size_t j = 0; step && j < at.size(); ++j) (*step)[j] *= -unit(j, at);
  return step;
}

std::optional<CurveSystem::Unknowns> CurveSystem::correct(Unknowns guess, const Unknowns& normal) {
  constexpr int most_iterations = 8;
  constexpr double converged = 1e-9, strayed = 0.3;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const auto step = solve_bordered(guess, normal, false);
    const double length = step ? std::sqrt(dot(*step, *step, guess)) : Interval::infinity;
    if (!step || length > strayed) break;
    std::ranges::transform(guess, *step, guess.begin(), std::plus());
    if (length < converged) return guess;
  }
  return std::nullopt;
}

std::optional<CurveSystem::Unknowns> CurveSystem::tangent(const Unknowns& at, const Unknowns& previous) {
  auto direction = solve_bordered(at, previous, true);
  if (!direction) return std::nullopt;
  const double length = std::sqrt(dot(*direction, *direction, at));
  for (double& part : *direction) part /= length;
  return direction;
}

std::vector<double> CurveSystem::state(const Unknowns& at) const {
  constexpr double rounding = 1e-10;
  std::vector<double> point(at.begin(), at.begin() + static_cast<std::ptrdiff_t>(size()));
  for (std::size_t i = 0; i < size(); ++i) point[i] = std::abs(point[i]) < rounding * sizes_[i] ? 0 : point[i];
  std::vector<double> all = model.state_at(point, std::span(at).subspan(size(), 2));
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (std::ranges::count(model.independent, i) == 0 && std::abs(all[i]) < rounding * std::ranges::max(sizes_))
      all[i] = 0;
  }
  return all;
}

bool CurveSystem::allows(const Unknowns& at) const {
  constexpr double uncrossed = 1e-8;
  const std::vector<double> all = state(at);
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (model.model->species[i].is_amount && all[i] < 0) return false;
  }
  return ranges_[0].contains(at[size()]) && ranges_[1].contains(at[size() + 1]) &&
         (kind != SpecialPoint::Kind::branch || std::abs(at.back()) < uncrossed);
}

double CurveSystem::takens_test(const Unknowns& at) {
  std::vector<std::complex<double>> values = kind == SpecialPoint::Kind::hopf ? with_pair_first(at) : eigenvalues(at);
  if (kind == SpecialPoint::Kind::hopf) return (values[0] * values[1]).real();
  // The sum of the products of all but one, which is smooth where two are near zero.
  std::complex<double> total = 0;
  for (std::complex<double>& value : values) {
    const std::complex<double> kept = std::exchange(value, 1);
    total += product_of(values);
    value = kept;
  }
  return total.real();
}

double CurveSystem::zero_hopf_test(const Unknowns& at) {
  const auto values = with_pair_first(at);
  return product_of(std::span(values).subspan(2)).real();
}

double CurveSystem::lyapunov_test(const Unknowns& at) {
  const double frequency = std::sqrt(takens_test(at));
  if (!(frequency > 0) || model.is_piecewise) return NAN;
  budget_.spend(1e4 * static_cast<double>(size()));
  double result = NAN;
  succeeds([&] {
    Model bare;
    for (std::size_t i = 0; i < size(); ++i) bare.add(Role::species, model.unknowns[i].name());
    const Coordinates coordinates(bare, std::vector<bool>(size()), {});
    const Oscillation oscillation(coordinates, model.rates, as_balls(at), map_entries(jacobian(), as_ball),
                                  as_ball(frequency));
    const double largest = std::ranges::max(sizes_);
    result = oscillation.lyapunov_coefficient().middle().real() * largest * largest / frequency;
  });
  return result;
}

bool CurveSystem::is_invaded_at(const Unknowns& at) {
  constexpr double zero = 1e-6;
  values_.evaluate(0, at);
  double largest = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    for (std::size_t j = 0; j < size(); ++j)
      largest = std::max(largest, std::abs(slope(i, j)) * unit(j, at) / unit(i, at));
  }
  for (std::size_t i = 0; i < size(); ++i) {
    double row = 0;
    for (std::size_t j = 0; j < size(); ++j) row = std::max(row, std::abs(slope(i, j)) * unit(j, at) / unit(i, at));
    if (model.keeps_sign[i] && std::abs(at[i]) < zero * sizes_[i] && row <= zero * largest) return true;
  }
  return false;
}

}  // namespace rxn
