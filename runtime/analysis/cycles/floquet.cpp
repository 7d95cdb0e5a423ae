#include "runtime/analysis/cycles/floquet.hpp"

#include <numbers>
#include <numeric>

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/cycles/loop_metric.hpp"

namespace rxn {
namespace {

/// By rows.
using Square = std::vector<double>;
constexpr double least_error = 1e-8;

Square identity(std::size_t size) {
  Square matrix(size * size);
  for (std::size_t i = 0; i < size; ++i) matrix[i * size + i] = 1;
  return matrix;
}

/// `a` may be a block of a wider matrix.
void multiply(const double* a, const double* b, double* product, std::size_t size, std::size_t width_of_a) {
  std::fill_n(product, size * size, 0);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t k = 0; k < size; ++k) {
      for (std::size_t j = 0; j < size; ++j) product[i * size + j] += a[i * width_of_a + k] * b[k * size + j];
    }
  }
}

/// Householder's reflection that swaps the first axis with the line of the vector.
Square reflection(std::vector<double> vector) {
  const std::size_t n = vector.size();
  const double length = std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
  vector[0] += std::copysign(length, vector[0]);
  Square matrix = identity(n);
  for (std::size_t entry = 0; entry < n * n; ++entry)
    matrix[entry] -= vector[entry / n] * vector[entry % n] / (length * std::abs(vector[0]));
  return matrix;
}

/// The logarithms of the eigenvalues of a product, whose factors follow one another in `factors`, first to last.
std::vector<std::complex<double>> product_logarithms(const std::vector<double>& factors, std::size_t n) {
  constexpr int sweeps = 4;
  Square frame = identity(n);
  Square first;
  Square next(n * n);
  std::vector<double> triangles(factors.size());
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    first = frame;
    for (std::size_t at = 0; at < factors.size(); at += n * n) {
      multiply(&factors[at], frame.data(), next.data(), n, n);
      std::swap(frame, next);
      orthonormalise(frame, n, std::span(triangles).subspan(at, n * n));
    }
  }
  // Multipliers of like size have not been parted, and share a block of this matrix.
  Square turn(n * n);
  for (std::size_t entry = 0; entry < n * n; ++entry) {
    for (std::size_t k = 0; k < n; ++k) turn[entry] += first[k * n + entry / n] * frame[k * n + entry % n];
  }
  const auto is_parted_at = [&](std::size_t end) {
    constexpr double parted = 1e-9;
    for (std::size_t entry = end * n; entry < n * n; ++entry) {
      if (entry % n < end && std::abs(turn[entry]) > parted) return false;
    }
    return true;
  };
  std::vector<std::complex<double>> logarithms;
  for (std::size_t begin = 0, end = 1; end <= n; ++end) {
    if (!is_parted_at(end)) continue;
    const std::size_t size = end - begin;
    Square block = identity(size);
    double scale = 0;
    const auto apply = [&](const double* factor) {
      multiply(factor + begin * (n + 1), block.data(), next.data(), size, n);
      double largest = 0;
      for (std::size_t entry = 0; entry < block.size(); ++entry) largest = std::max(largest, std::abs(next[entry]));
      for (std::size_t entry = 0; entry < block.size(); ++entry) block[entry] = next[entry] / largest;
      scale += std::log(largest);
    };
    for (std::size_t at = 0; at < triangles.size(); at += n * n) apply(&triangles[at]);
    apply(turn.data());
    Matrix<double> rows;
    for (std::size_t i = 0; i < size; ++i) rows.emplace_back(&block[i * size], &block[i * size] + size);
    for (const std::complex<double> value : Multipliers::from_values(dense::eigenvalues(rows), 0).logarithms)
      logarithms.push_back(scale + value);
    begin = end;
  }
  return logarithms;
}

class Variation {
 public:
  Variation(const Loop& loop, Field& field, Budget& budget)
      : loop_(loop),
        field_(field),
        budget_(budget),
        n_(loop.size()),
        units_(LoopMetric(loop, field, {}).units),
        propagator_(n_, 4, n_),
        point_(n_) {
    std::exclusive_scan(loop.durations.begin(), loop.durations.end(), std::back_inserter(begins_), 0.0);
  }

  /// ∫ div f dt, which is the logarithm of the product of all the multipliers.
  double divergence() {
    budget_.spend(4 * field_.cost() * static_cast<double>(loop_.intervals()));
    double total = 0;
    for (std::size_t k = 0; k < loop_.intervals(); ++k) {
      for (std::size_t j = 1; j < Loop::nodes; ++j) {
        field_.evaluate(begins_[k] + Scheme::gauss().nodes[j] * loop_.durations[k], &loop_.values[loop_.offset(k, j)],
                        loop_.parameter);
        for (std::size_t i = 0; i < n_; ++i)
          total += gauss_weights[j] * loop_.durations[k] * field_.jacobian[i * (n_ + 1)];
      }
    }
    return total;
  }

  /// The matrices that carry a disturbance over each step; across the flow only, unless the model is forced.
  std::vector<double> factors() {
    const std::size_t skipped = field_.forcing_period > 0 ? 0 : 1;
    std::vector<double> all;
    Square turned(n_ * n_);
    const auto frame_at = [&](std::size_t interval, double share) {
      return skipped == 0 ? identity(n_) : reflection(velocity(interval % loop_.intervals(), share));
    };
    Square frame = frame_at(0, 0);
    for (std::size_t k = 0; k < loop_.intervals(); ++k) {
      const int parts = steps_for(k);
      budget_.spend(parts * (2 * propagator_.cost() + 5 * field_.cost()));
      for (int part = 0; part < parts; ++part) {
        propagator_.advance(
            loop_.durations[k] / parts, [&](double share) { return jacobian(k, (part + share) / parts); }, frame);
        Square next = part + 1 < parts ? frame_at(k, (part + 1.0) / parts) : frame_at(k + 1, 0);
        multiply(next.data(), frame.data(), turned.data(), n_, n_);
        along_flow += std::log(std::abs(turned[0]));
        for (std::size_t i = skipped; i < n_; ++i)
          all.insert(all.end(), &turned[i * n_ + skipped], &turned[i * n_] + n_);
        frame = std::move(next);
      }
    }
    return all;
  }

  /// The logarithm of the multiplier along the flow, which should be zero.
  double along_flow = 0;

 private:
  /// In the units.
  const double* jacobian(std::size_t interval, double share) {
    loop_.combine(loop_.values, interval, Scheme::gauss().value_at(share), point_.data());
    field_.evaluate(begins_[interval] + share * loop_.durations[interval], point_.data(), loop_.parameter);
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_; ++j) field_.jacobian[i * n_ + j] *= units_[j] / units_[i];
    }
    return field_.jacobian.data();
  }

  /// The rates are the more accurate, except where the model is stiff and magnifies the error of the point.
  std::vector<double> velocity(std::size_t interval, double share) {
    jacobian(interval, share);
    loop_.combine(loop_.values, interval, Scheme::gauss().slope_at(share), point_.data());
    std::vector<double> rates = field_.rates;
    double gap = 0;
    double speed = 0;
    for (std::size_t i = 0; i < n_; ++i) {
      point_[i] /= loop_.durations[interval] * units_[i];
      rates[i] /= units_[i];
      gap += std::abs(rates[i] - point_[i]);
      speed += std::abs(point_[i]);
    }
    constexpr double agreement = 1e-3;
    return gap < agreement * speed ? rates : point_;
  }

  /// Enough to follow whatever does not die out within the interval.
  int steps_for(std::size_t interval) {
    constexpr double per_step = 1.2, dies_out = -8, most_for_decay = 3, most_steps = 64;
    const double duration = loop_.durations[interval];
    const double* slopes = jacobian(interval, 0.5);
    // A bound on the eigenvalues that no scaling of the species changes much.
    double bound = 0;
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_; ++j) bound += std::abs(slopes[i * n_ + j] * slopes[j * n_ + i]);
    }
    double steps = duration * std::sqrt(bound) / per_step;
    if (steps > most_for_decay) {
      Matrix<double> rows;
      for (std::size_t i = 0; i < n_; ++i) rows.emplace_back(slopes + i * n_, slopes + (i + 1) * n_);
      steps = most_for_decay;
      for (const std::complex<double> value : dense::eigenvalues(std::move(rows))) {
        if (duration * value.real() > dies_out) steps = std::max(steps, duration * std::abs(value) / per_step);
      }
    }
    return std::isfinite(steps) ? static_cast<int>(std::clamp(std::ceil(steps), 1.0, most_steps)) : 1;
  }

  const Loop& loop_;
  Field& field_;
  Budget& budget_;
  std::size_t n_;
  std::vector<double> units_, begins_;
  Propagator propagator_;
  std::vector<double> point_;
};

void sort_by_size(std::vector<std::complex<double>>& logarithms) {
  std::ranges::sort(logarithms, std::greater(), [](auto each) { return std::pair(each.real(), each.imag()); });
}

}  // namespace

Multipliers Multipliers::from_values(std::span<const std::complex<double>> values, double error) {
  Multipliers result{{}, error};
  for (const std::complex<double> value : values) {
    const double angle = value.imag() != 0 ? std::arg(value) : (value.real() < 0 ? std::numbers::pi : 0);
    result.logarithms.emplace_back(std::log(std::max(std::abs(value), std::numeric_limits<double>::min())), angle);
  }
  sort_by_size(result.logarithms);
  return result;
}

std::vector<std::complex<double>> Multipliers::values() const {
  std::vector<std::complex<double>> result;
  for (const std::complex<double> logarithm : logarithms) {
    const double size = std::min(std::exp(logarithm.real()), std::numeric_limits<double>::max());
    result.push_back(logarithm.imag() == std::numbers::pi ? -size : std::polar(size, logarithm.imag()));
  }
  return result;
}

Stability Multipliers::stability() const {
  if (!std::isfinite(error)) return Stability::undecided;
  if (logarithms.empty() || logarithms.front().real() < -error) return Stability::stable;
  return logarithms.front().real() > error ? Stability::unstable : Stability::undecided;
}

bool Multipliers::has_one_near_1(double gap) const {
  return std::ranges::any_of(logarithms, [&](auto logarithm) { return std::abs(logarithm) <= gap; });
}

Multipliers multipliers_of(const Loop& loop, Field& field, Budget& budget) {
  Variation variation(loop, field, budget);
  const bool is_forced = field.forcing_period > 0;
  const std::size_t count = loop.size() - (is_forced ? 0 : 1);
  if (count == 0) return {{}, least_error};
  const double divergence = variation.divergence();
  Multipliers result{{divergence}, least_error};
  // A smooth model's defects stay below this, and say nothing of its multipliers' error.
  constexpr double usual_defect = 3e-4;
  budget.spend(7 * field.cost() * static_cast<double>(loop.intervals()));
  for (const double defect : slope_defects(loop, field)) result.error += defect > usual_defect ? 2 * defect : 0;
  if (count > 1) {
    result.logarithms = product_logarithms(variation.factors(), count);
    if (!is_forced) result.error += std::abs(variation.along_flow);
  }
  const auto is_finite = [](std::complex<double> each) { return std::isfinite(each.real()); };
  if (result.logarithms.size() != count || !std::ranges::all_of(result.logarithms, is_finite))
    return {{}, Interval::infinity};
  sort_by_size(result.logarithms);
  // The steps follow the fastest decay only roughly, so Liouville's formula gives the least multiplier.
  constexpr double well_apart = 5;
  if (count > 1 &&
      result.logarithms[count - 1].real() < std::min(result.logarithms[count - 2].real(), 0.0) - well_apart) {
    double rest = divergence;
    for (std::size_t i = 0; i + 1 < count; ++i) rest -= result.logarithms[i].real();
    result.logarithms.back().real(rest);
    sort_by_size(result.logarithms);
  } else if (is_forced && count > 1 && result.logarithms.back().real() > -well_apart) {
    // The steps damp a little. Where areas are kept, that alone would make a response seem stable.
    double excess = -divergence;
    for (const std::complex<double> each : result.logarithms) excess += each.real();
    for (std::complex<double>& each : result.logarithms) each -= excess / static_cast<double>(count);
    if (count > 2) result.error += std::abs(excess);
  }
  return result;
}

}  // namespace rxn
