#include "runtime/analysis/delays/characteristic_roots.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "lang/support/checkpoint.hpp"

namespace rxn {
namespace {

using Complex = std::complex<double>;

/// A root that is smaller than this share of the matrices' size is lost in their rounding.
constexpr double root_rounding = 1e-13;

Matrix<double> square_of_zeros(std::size_t size) { return {size, std::vector<double>(size)}; }

double spectral_radius_of(const Matrix<double>& matrix) {
  double radius = 0;
  for (const Complex value : dense::eigenvalues(matrix)) radius = std::max(radius, std::abs(value));
  return radius;
}

/// The size of the largest root on or to the right of the line, as far as a scan of the gain along it shows.
double reach_of_roots(const LinearDelaySystem& system, double line) {
  const std::size_t size = system.present.size();
  const LinearDelaySystem undelayed{system.present};
  const auto may_hold_root = [&](double frequency) {
    const auto resolvent = undelayed.resolvent({line, frequency});
    if (!resolvent) return true;
    Matrix<double> bound = square_of_zeros(size);
    for (const auto& [lag, slopes] : system.delayed) {
      const Matrix<double> gain = loop_gain(*resolvent, slopes);
      for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t j = 0; j < size; ++j)
          bound[i][j] += std::hypot(gain[i][j], gain[size + i][j]) * std::exp(-line * lag);
      }
    }
    // The margin covers what lies between the samples.
    constexpr double least_gain = 0.9;
    return !(spectral_radius_of(bound) < least_gain);
  };
  double reach = 0;
  for (const Complex pole : dense::eigenvalues(system.present)) {
    if (pole.real() >= line || may_hold_root(pole.imag())) reach = std::max(reach, std::abs(pole.imag()));
  }
  constexpr double stride = 1.15;
  const double slowest = std::max(reach, 1 / system.longest_lag());
  double frequency = system.bound_on_roots(line);
  while (std::isfinite(frequency) && frequency > slowest && !may_hold_root(frequency)) frequency /= stride;
  return stride * std::max(frequency, reach);
}

/// The present state, and then the past of each species that is looked back on, at Chebyshev points.
Matrix<double> collocated_generator(const LinearDelaySystem& system, const std::vector<std::size_t>& remembered,
                                    std::size_t points) {
  std::vector<double> times, weights;
  for (std::size_t k = 0; k <= points; ++k) {
    times.push_back(system.longest_lag() *
                    (std::cos(std::numbers::pi * static_cast<double>(k) / static_cast<double>(points)) - 1) / 2);
    weights.push_back((k % 2 == 0 ? 1.0 : -1.0) / (k == 0 || k == points ? 2 : 1));
  }
  const std::size_t size = system.present.size();
  Matrix<double> generator = square_of_zeros(size + remembered.size() * points);
  for (std::size_t i = 0; i < size; ++i) std::ranges::copy(system.present[i], generator[i].begin());
  for (std::size_t r = 0; r < remembered.size(); ++r) {
    const auto place = [&](std::size_t k) { return k == 0 ? remembered[r] : size + r * points + k - 1; };
    for (std::size_t k = 1; k <= points; ++k) {
      for (std::size_t m = 0; m <= points; ++m) {
        const double slope = m == k ? 0 : weights[m] / weights[k] / (times[k] - times[m]);
        generator[place(k)][place(m)] += slope;
        generator[place(k)][place(k)] -= slope;
      }
    }
    for (const auto& [lag, slopes] : system.delayed) {
      // The barycentric formula, which a point that is hit exactly dominates.
      constexpr double exact_hit = 1e200;
      std::vector<double> shares;
      double total = 0;
      for (std::size_t k = 0; k <= points; ++k)
        total += shares.emplace_back(times[k] == -lag ? exact_hit : weights[k] / (-lag - times[k]));
      for (std::size_t i = 0; i < size; ++i) {
        for (std::size_t k = 0; k <= points; ++k)
          generator[i][place(k)] += slopes[i][remembered[r]] * (shares[k] / total);
      }
    }
  }
  return generator;
}

std::vector<std::size_t> remembered_species(const LinearDelaySystem& system) {
  std::vector<std::size_t> remembered;
  for (std::size_t j = 0; j < system.present.size(); ++j) {
    const auto reads_it = [&](const LinearDelaySystem::Term& term) {
      return std::ranges::any_of(term.slopes, [&](const std::vector<double>& row) { return row[j] != 0; });
    };
    if (std::ranges::any_of(system.delayed, reads_it)) remembered.push_back(j);
  }
  return remembered;
}

void sort_from_right(std::vector<Complex>& values) {
  std::ranges::sort(values, std::greater(), [](Complex z) { return std::pair(z.real(), z.imag()); });
}

/// The eigenvalues that Newton's method confirms. The others are artefacts of the collocation.
std::vector<Complex> confirmed_roots(const LinearDelaySystem& system, std::vector<Complex> guesses,
                                     std::size_t decaying, double error) {
  sort_from_right(guesses);
  std::vector<Complex> roots;
  for (const Complex guess : guesses) {
    if (guess.real() < -error && std::ranges::count_if(roots, [&](Complex z) { return z.real() < -error; }) >=
                                     static_cast<std::ptrdiff_t>(decaying))
      break;
    const auto root = guess.imag() < 0 ? std::nullopt : system.root_near(guess);
    constexpr double same_root = 1e-4;
    if (!root || std::abs(*root - guess) > same_root * (std::abs(guess) + 1 / system.longest_lag())) continue;
    roots.emplace_back(root->real(), guess.imag() == 0 ? 0 : std::abs(root->imag()));
    if (guess.imag() != 0) roots.push_back(std::conj(roots.back()));
  }
  sort_from_right(roots);
  return roots;
}

}  // namespace

double LinearDelaySystem::longest_lag() const {
  return delayed.empty() ? 0 : std::ranges::max(delayed, {}, &Term::lag).lag;
}

double LinearDelaySystem::bound_on_roots(double real_part) const {
  Matrix<double> sizes = present;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    for (std::size_t j = 0; j < sizes.size(); ++j) {
      sizes[i][j] = std::abs(sizes[i][j]);
      for (const auto& [lag, slopes] : delayed)
        sizes[i][j] += slopes[i][j] == 0 ? 0 : std::abs(slopes[i][j]) * std::exp(-real_part * lag);
      if (!std::isfinite(sizes[i][j])) return Interval::infinity;
    }
  }
  return spectral_radius_of(sizes);
}

std::optional<Matrix<double>> LinearDelaySystem::resolvent(Complex at) const {
  const std::size_t size = present.size();
  checkpoint(std::pow(2.0 * static_cast<double>(size), 3));
  Matrix<double> matrix = square_of_zeros(2 * size);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      Complex entry = (i == j ? at : 0) - present[i][j];
      for (const auto& [lag, slopes] : delayed) entry -= slopes[i][j] == 0 ? 0 : slopes[i][j] * std::exp(-at * lag);
      matrix[i][j] = matrix[size + i][size + j] = entry.real();
      matrix[i][size + j] = -(matrix[size + i][j] = entry.imag());
    }
  }
  return dense::inverse(matrix);
}

std::optional<Complex> LinearDelaySystem::root_near(Complex guess) const {
  const std::size_t size = present.size();
  // A multiple root is closed in on slowly, and only to half the digits.
  constexpr int most_rounds = 40;
  constexpr double converged = 1e-14, nearly = 1e-6, largest_exponent = 700;
  Complex step = 0;
  for (int round = 0; round < most_rounds; ++round) {
    if (!(-guess.real() * longest_lag() < largest_exponent)) return std::nullopt;
    const auto inverse = resolvent(guess);
    if (!inverse) return guess;
    // The logarithmic derivative of a determinant is the trace of M⁻¹·M′.
    Complex trace = 0;
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        Complex slope = i == j ? 1 : 0;
        for (const auto& [lag, slopes] : delayed) slope += lag * slopes[j][i] * std::exp(-guess * lag);
        trace += Complex((*inverse)[i][j], (*inverse)[size + i][j]) * slope;
      }
    }
    guess -= step = 1.0 / trace;
    if (std::abs(step) <= converged * std::abs(guess)) return guess;
  }
  return std::abs(step) <= nearly * (std::abs(guess) + 1 / longest_lag()) ? std::optional(guess) : std::nullopt;
}

Matrix<double> loop_gain(const Matrix<double>& resolvent, const Matrix<double>& slopes) {
  const std::size_t size = slopes.size();
  Matrix<double> gain = square_of_zeros(2 * size);
  for (std::size_t k = 0; k < 2 * size; ++k) {
    const std::size_t half = k / size * size;
    for (std::size_t j = 0; j < size; ++j) {
      const double slope = slopes[k - half][j];
      for (std::size_t i = 0; i < 2 * size && slope != 0; ++i) gain[i][half + j] += resolvent[i][k] * slope;
    }
  }
  return gain;
}

std::size_t CharacteristicRoots::growing() const {
  return std::ranges::count_if(values, [&](Complex z) { return z.real() > error; });
}

Verdict CharacteristicRoots::verdict() const {
  Verdict verdict{.reason = is_resolved ? Reason::too_close_to_tell : Reason::too_many_roots,
                  .eigenvalues = values,
                  .shape = Shape::delayed};
  for (Complex& value : verdict.eigenvalues) value.real(std::abs(value.real()) <= error ? 0 : value.real());
  const bool is_hyperbolic = std::ranges::none_of(verdict.eigenvalues, [](Complex z) { return z.real() == 0; });
  if (growing() == 0 && (!is_resolved || !is_hyperbolic)) return verdict;
  verdict.stability = growing() > 0 ? Stability::unstable : Stability::stable;
  verdict.reason = growing() > 0 ? Reason::some_grow : Reason::all_decay;
  if (is_hyperbolic) {
    const bool has_both_signs = growing() > 0 && (growing() < values.size() || !is_resolved);
    verdict.type =
        has_both_signs ? EquilibriumType::saddle : (verdict.period() ? EquilibriumType::spiral : EquilibriumType::node);
  }
  return verdict;
}

CharacteristicRoots rightmost_roots(const LinearDelaySystem& system, std::size_t decaying, double effort) {
  const std::vector<std::size_t> remembered = remembered_species(system);
  const double lag = system.longest_lag();
  CharacteristicRoots roots{{}, true, root_rounding * system.bound_on_roots(0)};
  if (remembered.empty() || lag == 0) {
    Matrix<double> whole = system.present;
    for (const auto& term : system.delayed) {
      for (std::size_t i = 0; i < whole.size(); ++i)
        std::ranges::transform(whole[i], term.slopes[i], whole[i].begin(), std::plus());
    }
    roots.values = dense::eigenvalues(whole);
    roots.is_resolved = roots.values.size() == whole.size();
    sort_from_right(roots.values);
    return roots;
  }
  // The eigenvalues of a matrix of this size take about a third of a second.
  const double largest_matrix = 300 * std::cbrt(effort);
  constexpr double fewest_points = 14, points_per_radian = 0.7;
  const double most_points = std::max(fewest_points + 2, largest_matrix / static_cast<double>(remembered.size()));
  const auto points_for = [&](double line) {
    return fewest_points + points_per_radian * lag * reach_of_roots(system, line);
  };
  const auto solve = [&](double points) {
    const Matrix<double> generator =
        collocated_generator(system, remembered, static_cast<std::size_t>(std::min(points, most_points)));
    checkpoint(std::pow(static_cast<double>(generator.size()), 3));
    roots.values = confirmed_roots(system, dense::eigenvalues(generator), decaying, roots.error);
  };
  const double first = points_for(0);
  roots.is_resolved = first <= most_points;
  // The roots that decay are spaced about a turn apart.
  double points = std::min(first + 2 * static_cast<double>(decaying), most_points);
  solve(points);
  // Those past the last line that is resolved might not be the rightmost.
  for (std::size_t k = roots.values.size(); k > 0 && roots.values[k - 1].real() < -roots.error;
       k = roots.values.size()) {
    const double needed = points_for(roots.values[k - 1].real());
    if (needed <= points) break;
    const std::size_t kept = k - (roots.values[k - 1].imag() == 0 ? 1 : 2);
    if (needed <= most_points && (kept == 0 || needed <= 2 * points)) {
      solve(points = needed);
    } else if (kept > 0) {
      roots.values.resize(kept);
    } else {
      break;
    }
  }
  return roots;
}

}  // namespace rxn
