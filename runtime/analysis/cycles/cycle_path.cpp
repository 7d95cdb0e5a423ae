#include "runtime/analysis/cycles/cycle_path.hpp"

#include <numbers>

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/cycles/refinement.hpp"

namespace rxn {
namespace {

constexpr int corrector_iterations = 7;

}  // namespace

std::optional<SolvedLoop> CyclePath::at(double distance) const {
  return collocation_.solve(here.loop.moved(here.tangent, distance), &here.tangent, corrector_iterations);
}

std::optional<SolvedLoop> CyclePath::at_value(double value, const Loop& next) const {
  const Loop& loop = here.loop;
  const double share = (value - loop.parameter) / (next.parameter - loop.parameter);
  Loop guess = loop;
  const auto between = [&](double a, double b) { return std::lerp(a, b, share); };
  std::ranges::transform(loop.values, next.values, guess.values.begin(), between);
  std::ranges::transform(loop.durations, next.durations, guess.durations.begin(), between);
  guess.parameter = value;
  return collocation_.solve(std::move(guess), nullptr, Collocation::patient);
}

LoopChange CyclePath::change_to(const Loop& other) const {
  LoopChange change{other.values, other.durations, other.parameter - here.loop.parameter};
  std::ranges::transform(other.values, here.loop.values, change.values.begin(), std::minus());
  std::ranges::transform(other.durations, here.loop.durations, change.stretches.begin(),
                         [](double now, double before) { return std::log(now / before); });
  collocation_.metric(here.loop).slide_mesh(change);
  return change;
}

double CyclePath::distance_to(const Loop& other) const {
  return collocation_.metric(here.loop).dot(change_to(other), here.tangent);
}

std::optional<SolvedLoop> CyclePath::propose() {
  // The cosine of the angle between the two tangents.
  constexpr double least_alignment = 0.9;
  do {
    auto next = at(step);
    if (!next) continue;
    const LoopMetric metric = collocation_.metric(here.loop);
    alignment_ = metric.dot(here.tangent, next->tangent) / metric.length(next->tangent);
    // A correction that is long beside the step has found another branch, though perhaps a parallel one.
    constexpr double longest_stray = 0.4, from_new_mesh = 2e-3;
    const double length = metric.length(change_to(next->loop));
    if (alignment_ > least_alignment && length < std::hypot(step, longest_stray * step + from_new_mesh)) return next;
  } while (shorten());
  return std::nullopt;
}

bool CyclePath::shorten() {
  constexpr double shortest_step = 1e-6;
  return (step /= 2) > shortest_step;
}

void CyclePath::accept(SolvedLoop next) {
  constexpr double longest_step = 0.1, straight = 0.97;
  constexpr int easy_iterations = 4;
  if (next.iterations <= easy_iterations && alignment_ > straight) step = std::min(1.5 * step, longest_step);
  here = std::move(next);
  // Tiny steps mostly follow the wiggles that a coarse mesh puts into a stiff branch.
  constexpr double tiny_step = 1.5e-3, steps_per_decade = 6, most_decades = 3;
  trouble_ = step < tiny_step ? trouble_ + 1 : std::max(0, trouble_ - (step > 10 * tiny_step ? 1 : 0));
  collocation_.adapt(here,
                     mesh_tolerance * std::pow(0.1, std::min(std::floor(trouble_ / steps_per_decade), most_decades)));
}

bool CyclePath::is_crawling() const {
  constexpr int most_trouble = 60;
  return trouble_ > most_trouble;
}

std::optional<SolvedLoop> cycle_beside_hopf_point(Collocation& collocation, std::span<const double> point,
                                                  double parameter, double frequency, double share) {
  Field& field = collocation.field;
  const std::size_t n = field.size();
  field.evaluate(0, point.data(), parameter);
  const auto eigen = dense::eigensystem(field.jacobian_matrix());
  if (!eigen) return std::nullopt;
  const auto gap = [&](std::complex<double> each) { return std::abs(each - std::complex(0.0, frequency)); };
  const auto pair = static_cast<std::size_t>(std::ranges::min_element(eigen->values, {}, gap) - eigen->values.begin());
  if (!(eigen->values[pair].imag() > 0)) return std::nullopt;
  double largest = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const double size = field.chart[i] == Coding::plain ? std::abs(point[i]) + collocation.scale.sizes[i] : 1;
    const double part = std::hypot(eigen->vectors[i][pair], eigen->vectors[i][pair + 1]);
    if (field.chart[i] != Coding::absent) largest = std::max(largest, part / size);
  }
  if (largest == 0) return std::nullopt;
  const auto swing = [&](double time, double* out) {
    for (std::size_t i = 0; i < n; ++i) {
      const std::vector<double>& row = eigen->vectors[i];
      out[i] =
          field.chart[i] == Coding::absent
              ? 0
              : share / largest * (row[pair] * std::cos(frequency * time) - row[pair + 1] * std::sin(frequency * time));
    }
  };
  constexpr std::size_t intervals = 12;
  Loop guess = Loop::along(swing, std::vector(intervals, 2 * std::numbers::pi / frequency / intervals),
                           std::vector<double>(n), parameter);
  const LoopChange outwards{guess.values, std::vector<double>(intervals)};
  for (std::size_t entry = 0; entry < guess.values.size(); ++entry) guess.values[entry] += point[entry % n];
  return collocation.solve(std::move(guess), &outwards, corrector_iterations);
}

}  // namespace rxn
