#include "runtime/analysis/fit/profile.hpp"

#include <numeric>

#include "runtime/numerics/stochastic/random.hpp"

namespace rxn {
namespace {

/// Newton's method on the root of the deviance, which is linear in the distance where the likelihood is normal. Each
/// point is predicted from the last one inside the interval, and then fitted.
class ProfileWalk {
 public:
  ProfileWalk(const Likelihood& likelihood, const Score& optimum, const Stage& stage,
              const std::vector<Position>& detours, std::size_t unknown, int side)
      : likelihood_(likelihood),
        optimum_(optimum),
        detours_(detours),
        descent_{stage, 2e-4, 40, unknown},
        unknown_(unknown),
        side_(side),
        inside_(optimum) {
    constexpr double far = 1e6;
    const double best = optimum.at[unknown];
    const Interval reach =
        intersection(likelihood.box[unknown], likelihood.reach(unknown, likelihood.value(unknown, best), far));
    farthest_ = side < 0 ? best - reach.low : reach.high - best;
  }

  ProfileEnd follow(Allowance& allowance) {
    constexpr int most_points = 60;
    double distance = std::min(target_ * std::sqrt(tangent_at(optimum_)[unknown_]), first_stride);
    for (int points = 0; points < most_points && reached_ < farthest_ && !allowance.is_used_up(); ++points) {
      distance = std::min(distance, farthest_);
      Minimum found = minimise(likelihood_, predicted(distance), descent_, allowance);
      if (ends_here(found, distance)) seek_other_valleys(found, allowance);
      const double rise = found.score.value - optimum_.value;
      if (rise < -same_optimum) return {end_at(IntervalEnd::Kind::unsettled, reached_), std::move(found.score.at)};
      if (is_held_by_wall(found.score) && reached_ > 0) return {end_at(IntervalEnd::Kind::open, reached_)};
      const double root = std::sqrt(2 * std::max(rise, 0.0));
      // On a flat profile the slope of the root is a ratio of rounding errors.
      constexpr double flat = 0.1;
      const double slope =
          found.score.is_finite() && root > flat ? side_ * slope_along_valley(found.score) / root : NAN;
      const double newton = slope > 0 ? distance + (target_ - root) / slope : NAN;
      if (std::abs(root - target_) < close && found.has_converged) {
        const bool can_refine = std::abs(newton - distance) < 3 * close * distance && newton < farthest_;
        return {end_at(IntervalEnd::Kind::crossing, can_refine ? newton : distance)};
      }
      const bool is_retried = distance == outside_;
      if (root < target_) {
        move_inside(std::move(found.score), distance);
      } else if (is_retried) {
        // Even from so near it is outside, so the profile jumps there, unless the fit itself failed.
        const bool is_sure = found.score.is_finite() && found.has_converged;
        return {end_at(is_sure ? IntervalEnd::Kind::crossing : IntervalEnd::Kind::unsettled, reached_)};
      } else {
        outside_ = distance;
      }
      distance = next_distance(newton);
    }
    return {end_at(reached_ < farthest_ ? IntervalEnd::Kind::unsettled : IntervalEnd::Kind::open, reached_)};
  }

 private:
  static constexpr double first_stride = 0.5, close = 0.01;

  [[nodiscard]] bool ends_here(const Minimum& found, double distance) const {
    const double root = std::sqrt(2 * std::max(found.score.value - optimum_.value, 0.0));
    return std::abs(root - target_) < close || (root > target_ && distance == outside_);
  }

  /// The profile is the best over all the other unknowns, and the valley that was followed need not be that.
  void seek_other_valleys(Minimum& found, Allowance& allowance) const {
    constexpr double looser = 30, rough_gain = 0.05;
    constexpr int rough_steps = 15;
    const Descent rough{
        {looser * descent_.stage.tolerance, descent_.stage.most_steps}, rough_gain, rough_steps, unknown_};
    for (Position start : detours_) {
      if (allowance.is_used_up()) return;
      start[unknown_] = found.score.at[unknown_];
      const Score other = minimise(likelihood_, std::move(start), rough, allowance).score;
      if (!(other.value < found.score.value)) continue;
      Minimum lower = minimise(likelihood_, other.at, descent_, allowance);
      if (lower.score.value < found.score.value - same_optimum) return void(found = std::move(lower));
    }
  }

  /// Another unknown would have to go further than the box lets it, though no bound of its own says so.
  [[nodiscard]] bool is_held_by_wall(const Score& score) const {
    constexpr double felt = 0.01;
    for (std::size_t j = 0; j < score.gradient.size(); ++j) {
      const Unknown& other = likelihood_.problem.unknowns[j];
      const bool is_low = score.at[j] <= likelihood_.box[j].low && !other.has_floor() && score.gradient[j] > felt;
      const bool is_high =
          score.at[j] >= likelihood_.box[j].high && std::isinf(other.bounds.high) && score.gradient[j] < -felt;
      if (j != unknown_ && (is_low || is_high)) return true;
    }
    return false;
  }

  /// The covariances of the unknown, along which the others follow it.
  [[nodiscard]] std::vector<double> tangent_at(const Score& score) const {
    constexpr double widest = 1e4;
    std::vector<std::size_t> free = inner_coordinates(likelihood_, score.at);
    if (std::ranges::count(free, unknown_) == 0) free.push_back(unknown_);
    return covariance(score, free, widest)[unknown_];
  }

  [[nodiscard]] double slope_along_valley(const Score& score) const {
    const std::vector<double> tangent = tangent_at(score);
    return std::inner_product(tangent.begin(), tangent.end(), score.gradient.begin(), 0.0) / tangent[unknown_];
  }

  [[nodiscard]] Position predicted(double distance) const {
    const std::vector<double> tangent = tangent_at(inside_);
    const double move = side_ * (distance - reached_);
    // A direction that the data hardly see must not carry the others far away.
    const double longest = std::max(1.0, 2 * std::abs(move));
    Position point = inside_.at;
    for (std::size_t j = 0; j < point.size(); ++j) {
      point[j] += std::clamp(move * tangent[j] / tangent[unknown_], -longest, longest);
      point[j] = std::clamp(point[j], likelihood_.box[j].low, likelihood_.box[j].high);
    }
    return point;
  }

  void move_inside(Score score, double distance) {
    constexpr double longest_logarithmic_stride = 4;
    stride_ = std::max(stride_, 2 * (distance - reached_));
    if (likelihood_.problem.unknowns[unknown_].is_logarithmic) stride_ = std::min(stride_, longest_logarithmic_stride);
    inside_ = std::move(score);
    reached_ = distance;
    if (reached_ >= outside_) outside_ = Interval::infinity;
  }

  [[nodiscard]] double next_distance(double newton) const {
    if (std::isinf(outside_)) return newton > reached_ ? std::min(newton, reached_ + stride_) : reached_ + stride_;
    // A fit from far away may have lost the valley, so the outer end is tried again from near by.
    constexpr double narrow = 2e-3;
    const double width = outside_ - reached_;
    if (width < narrow * outside_) return outside_;
    return newton > reached_ + width / 100 && newton < outside_ - width / 100 ? newton : reached_ + width / 2;
  }

  [[nodiscard]] IntervalEnd end_at(IntervalEnd::Kind kind, double distance) const {
    const Interval bounds = likelihood_.problem.unknowns[unknown_].bounds;
    const double bound = side_ < 0 ? bounds.low : bounds.high;
    if (kind == IntervalEnd::Kind::open && std::isfinite(bound)) return {IntervalEnd::Kind::bound, bound};
    return {kind, likelihood_.value(unknown_, optimum_.at[unknown_] + side_ * distance)};
  }

  const Likelihood& likelihood_;
  const Score& optimum_;
  const std::vector<Position>& detours_;
  Descent descent_;
  std::size_t unknown_;
  int side_;
  double target_ = std::sqrt(interval_deviance);
  /// These are distances from the optimum, in the unknown's coordinate.
  double farthest_ = 0, reached_ = 0, outside_ = Interval::infinity, stride_ = 0;
  Score inside_;
};

}  // namespace

std::vector<Position> plan_detours(const Likelihood& likelihood, const Score& optimum, const Search& search) {
  constexpr double widest = 4, nearly_linear = 0.1;
  constexpr std::size_t most_optima = 3, scattered = 3;
  std::vector<std::size_t> all(likelihood.size());
  std::iota(all.begin(), all.end(), 0);
  const Matrix<double> spread = covariance(optimum, all, widest);
  const auto is_loose = [&](std::size_t j) { return spread[j][j] > nearly_linear && !likelihood.is_concentrated(j); };
  const Kernel& kernel = likelihood.predictor.kernel;
  if (std::ranges::none_of(all, is_loose) && kernel.switches.empty() && kernel.model().events.empty()) return {};
  // An unknown that has run off to a plateau cannot come back by itself.
  const Position natural = likelihood.coordinates(likelihood.scales.values);
  std::vector<Position> detours{optimum.at, natural};
  for (const std::size_t j : all) detours.front()[j] = is_loose(j) ? natural[j] : optimum.at[j];
  std::vector<StartResult> optima = search.starts;
  std::ranges::stable_sort(optima, {}, &StartResult::value);
  const auto repeats =
      std::ranges::unique(optima, [](const auto& a, const auto& b) { return b.value - a.value < same_optimum; });
  optima.erase(repeats.begin(), repeats.end());
  for (std::size_t k = 1; k < std::min(optima.size(), most_optima); ++k) detours.push_back(optima[k].at);
  Random random(0, 0);
  for (std::size_t k = 0; k < scattered; ++k) {
    Position& point = detours.emplace_back(k == 0 ? optimum.at : detours.front());
    for (const std::size_t j : all) {
      const double move = 3 * std::sqrt(std::min(spread[j][j], 1.0)) * (2 * random.uniform() - 1);
      point[j] = std::clamp(point[j] + move, likelihood.box[j].low, likelihood.box[j].high);
    }
  }
  return detours;
}

ProfileEnd follow_profile(const Likelihood& likelihood, const Score& optimum, const Stage& stage,
                          const std::vector<Position>& detours, std::size_t unknown, int side, Allowance& allowance) {
  return ProfileWalk(likelihood, optimum, stage, detours, unknown, side).follow(allowance);
}

}  // namespace rxn
