#include "runtime/bifurcation/tracer.hpp"

#include <numbers>

#include "lang/symbolic/transform.hpp"
#include "runtime/analysis/arithmetic.hpp"
#include "runtime/analysis/matrices.hpp"
#include "runtime/analysis/nonlinear_terms.hpp"

namespace rxn {
namespace {

constexpr double longest_step = 0.006;

Extended mixed(const Extended& a, double share_a, const Extended& b, double share_b) {
  Extended result = a;
  for (std::size_t i = 0; i < a.size(); ++i) result[i] = share_a * a[i] + share_b * b[i];
  return result;
}

/// How many eigenvalues have a real part that is clearly positive, and whether the others' are clearly negative.
struct Growth {
  long growing = 0;
  bool is_clear = true;

  [[nodiscard]] bool is_stable() const { return growing == 0 && is_clear; }
};

class BranchTracer {
 public:
  BranchTracer(const OneParameter& problem, std::vector<Seed> seeds, Bifurcation& result)
      : problem_(problem),
        seeds_(std::move(seeds)),
        result_(result),
        linearisation_(problem),
        sizes_(problem.sinks.size()) {
    // A middling size, since a branch may run off to infinity within the range.
    for (std::size_t i = 0; i < sizes_.size(); ++i) {
      std::vector<double> seen;
      for (const Seed& seed : seeds_) {
        if (seed.at[i] != 0) seen.push_back(std::abs(seed.at[i]));
      }
      std::ranges::sort(seen);
      sizes_[i] = seen.empty() ? 1 : seen[seen.size() / 2];
    }
    for (const Seed& seed : seeds_) gates_.insert(seed.at.back());
    gates_.insert({result.range.low, result.range.high});
  }

  void run() {
    // The ends of the range go last: that is where equilibria are most often degenerate.
    for (const bool at_ends : {false, true}) {
      for (Seed& seed : seeds_) {
        if (!seed.is_visited &&
            at_ends == (seed.at.back() == result_.range.low || seed.at.back() == result_.range.high))
          add_branch(seed, at_ends);
      }
    }
    std::ranges::sort(result_.points, {}, &SpecialPoint::value);
  }

 private:
  void add_branch(Seed& seed, bool is_at_end) {
    std::vector<bool> zero;
    for (std::size_t i = 0; i < sizes_.size(); ++i) zero.push_back(seed.at[i] == 0 && !problem_.sinks[i]);
    Continuation curve(problem_, zero, result_.range, sizes_);
    if (!curve.tangent(seed.at, curve.along_parameter(1)) || (is_at_end && !growth(seed.at).is_clear)) return;
    seed.is_visited = true;
    std::vector<Extended> path = follow(curve, seed, -1);
    const bool is_closed = path.size() > 2 && are_same(path.back(), seed.at, 1e-6);
    std::ranges::reverse(path);
    if (!is_closed) {
      path.pop_back();
      std::ranges::move(follow(curve, seed, 1), std::back_inserter(path));
    }
    auto& branch = result_.branches.emplace_back();
    std::optional<std::pair<Extended, Growth>> last_clear;
    for (const Extended& at : path) {
      const Growth here = growth(at);
      if (last_clear && here.is_clear && here.growing != last_clear->second.growing) {
        if (const auto special = add_special_point(curve, last_clear->first, at))
          branch.push_back({special->back(), {special->begin(), special->end() - 1}});
      }
      if (here.is_clear) last_clear.emplace(at, here);
      Stability stability = here.growing > 0 ? Stability::unstable : Stability::stable;
      if (here.growing == 0 && !here.is_clear)
        stability = seed.stability == Stability::neutral ? Stability::neutral : Stability::undecided;
      branch.push_back({at.back(), {at.begin(), at.end() - 1}, stability});
    }
  }

  [[nodiscard]] bool are_same(const Extended& a, const Extended& b, double tolerance) const {
    const auto agrees = [&](std::size_t i) {
      return std::abs(a[i] - b[i]) <= tolerance * (sizes_[i] + std::abs(a[i]));
    };
    return std::abs(a.back() - b.back()) <= tolerance * result_.range.width() &&
           std::ranges::all_of(problem_.coordinates.active, agrees);
  }

  [[nodiscard]] bool has_negative_amount(const Extended& at) const {
    return std::ranges::any_of(problem_.coordinates.active,
                               [&](std::size_t i) { return at[i] < 0 && problem_.model.species[i].is_amount; });
  }

  /// Where a step first passes a gate, if it does.
  std::optional<Extended> at_first_gate(Continuation& curve, const Extended& from, const Extended& to) const {
    const auto gate = std::ranges::find_if(
        gates_, [&](double value) { return value != from.back() && hull(from.back(), to.back()).contains(value); });
    if (gate == gates_.end()) return std::nullopt;
    const double nearest = to.back() > from.back() ? *gate : *std::prev(gates_.lower_bound(from.back()));
    const Extended moved = mixed(to, 1, from, -1);
    Extended guess = mixed(from, 1, moved, (nearest - from.back()) / moved.back());
    guess.back() = nearest;
    Extended landed = curve.correct(guess, curve.along_parameter(1)).value_or(guess);
    landed.back() = nearest;
    // An amount may reach zero just there, and rounding must not hide the seed.
    for (const std::size_t i : problem_.coordinates.active) {
      if (landed[i] < 0 && landed[i] > -1e-12 * sizes_[i]) landed[i] = 0;
    }
    return landed;
  }

  /// Up to the range's end, the edge of the amounts, infinity, or a seed that is already on a branch.
  std::vector<Extended> follow(Continuation& curve, const Seed& seed, double sign) {
    std::vector<Extended> path{seed.at};
    if (seed.at.back() == (sign > 0 ? result_.range.high : result_.range.low)) return path;
    auto direction = curve.tangent(seed.at, curve.along_parameter(sign));
    constexpr std::size_t most_steps = 20000;
    for (double step = longest_step / 4; direction && step > 1e-11 && path.size() < most_steps;) {
      const Extended from = path.back();
      auto next = curve.correct(mixed(from, 1, *direction, step), *direction);
      const auto onward = next ? curve.tangent(*next, *direction) : std::nullopt;
      const Extended moved = mixed(next.value_or(from), 1, from, -1);
      if (!next || !onward || curve.dot(*onward, *direction, from) < 0.995 ||
          curve.dot(moved, moved, from) > 1.1 * step * step) {
        step /= 2;
        continue;
      }
      const auto landed = at_first_gate(curve, from, *next);
      if (has_negative_amount(landed.value_or(*next))) {
        if (step < 1e-8) return path;
        step /= 2;
        continue;
      }
      if (landed) {
        path.push_back(*landed);
        if (visit_seeds(*landed) || landed->back() == result_.range.low || landed->back() == result_.range.high)
          return path;
        direction = curve.tangent(*landed, *direction).value_or(*onward);
        continue;
      }
      path.push_back(*next);
      if (std::ranges::any_of(problem_.coordinates.active,
                              [&](std::size_t i) { return std::abs((*next)[i]) > 1e3 * sizes_[i]; }) &&
          is_beyond_seeds(*next))
        return path;
      direction = onward;
      step = std::min(1.5 * step, longest_step);
    }
    result_.lost_a_branch = true;
    return path;
  }

  [[nodiscard]] bool is_beyond_seeds(const Extended& at) const {
    return std::ranges::any_of(problem_.coordinates.active, [&](std::size_t i) {
      return std::abs(at[i]) > 1e3 * sizes_[i] && std::ranges::all_of(seeds_, [&](const Seed& seed) {
               return std::abs(at[i]) > 100 * std::abs(seed.at[i]);
             });
    });
  }

  /// Marks the seed at this point, and gives whether it was marked before.
  bool visit_seeds(const Extended& at) {
    Seed* nearest = nullptr;
    for (double tolerance = 1e-11; tolerance < 1e-5 && nearest == nullptr; tolerance *= 10) {
      for (Seed& seed : seeds_) {
        if (seed.at.back() == at.back() && are_same(seed.at, at, tolerance)) nearest = &seed;
      }
    }
    // Branches may cross at a singular seed.
    return nearest != nullptr && std::exchange(nearest->is_visited, true) && growth(at).is_clear;
  }

  Growth growth(const Extended& at, double sharpness = 1) {
    const auto values = linearisation_.eigenvalues(at);
    Growth result{0, values.size() == problem_.jacobian.size()};
    double largest = 0;
    for (const std::complex<double> value : values) largest = std::max(largest, std::abs(value));
    for (const std::complex<double> value : values) {
      const double noise = sharpness * (1e-13 * largest + 1e-9 * std::abs(value.imag()));
      result.growing += value.real() > noise ? 1 : 0;
      result.is_clear = result.is_clear && std::abs(value.real()) > noise;
    }
    return result;
  }

  std::optional<Extended> add_special_point(Continuation& curve, const Extended& from, const Extended& to) {
    const Extended chord = mixed(to, 1, from, -1);
    const long before = growth(from).growing;
    std::array ends{from, to};
    constexpr int halvings = 40;
    for (int round = 0; round < halvings; ++round) {
      const Extended guess = mixed(ends[0], 0.5, ends[1], 0.5);
      Extended middle = curve.correct(guess, chord).value_or(guess);
      // Close to a branch point, Newton's method can slip onto the branch that crosses this one.
      const Extended correction = mixed(middle, 1, guess, -1);
      const Extended bracket = mixed(ends[1], 1, ends[0], -1);
      if (curve.dot(correction, correction, guess) > 0.01 * curve.dot(bracket, bracket, guess)) middle = guess;
      ends[growth(middle, 0).growing == before ? 0 : 1] = middle;
    }
    const Extended& at = ends[0];
    const auto values = linearisation_.eigenvalues(at);
    const auto leaving = curve.tangent(from, chord);
    const auto arriving = curve.tangent(to, chord);
    if (values.empty() || !leaving || !arriving) return std::nullopt;
    const std::complex<double> critical =
        std::ranges::min(values, {}, [](std::complex<double> value) { return std::abs(value.real()); });
    const bool is_pair =
        std::abs(critical.imag()) > 1e3 * std::abs(critical.real()) && (growth(to).growing - before) % 2 == 0;
    // An eigenvalue can also change sign through infinity, or by a jump in a rate.
    const auto slowest = [&](const Extended& point) {
      return std::abs(std::ranges::min(linearisation_.eigenvalues(point), {}, [](std::complex<double> value) {
                        return std::abs(value.real());
                      }).real());
    };
    if (std::abs(critical.real()) > 1e-2 * std::max(slowest(from), slowest(to))) return std::nullopt;

    SpecialPoint point{leaving->back() * arriving->back() < 0 ? SpecialPoint::Kind::fold : SpecialPoint::Kind::branch,
                       at.back(),
                       {at.begin(), at.end() - 1}};
    point.stable_below = growth(chord.back() > 0 ? from : to).is_stable();
    point.stable_above = growth(chord.back() > 0 ? to : from).is_stable();
    if (point.kind == SpecialPoint::Kind::fold) point.side = leaving->back() < 0 ? 1 : -1;
    if (is_pair) classify_hopf(point, at, std::abs(critical.imag()));
    const auto known = std::ranges::find_if(result_.points, [&](const SpecialPoint& other) {
      Extended there = other.state;
      there.push_back(other.value);
      return (other.kind == SpecialPoint::Kind::hopf) == is_pair && are_same(there, at, 1e-6);
    });
    if (known == result_.points.end()) result_.points.push_back(std::move(point));
    return at;
  }

  void classify_hopf(SpecialPoint& point, const Extended& at, double frequency) {
    point.kind = SpecialPoint::Kind::hopf;
    point.period = 2 * std::numbers::pi / frequency;
    succeeds([&] {
      const Values values = problem_.values_at(Rational::from_double(point.value));
      const Dynamics dynamics = problem_.dynamics_at(values);
      if (dynamics.jacobian.size() != problem_.jacobian.size()) return;
      const auto ball = [](double value) { return Ball(std::complex<double>(value), BallArithmetic::precision); };
      const Oscillation oscillation(dynamics.coordinates, dynamics.rates,
                                    map_entries(Matrix<double>{point.state}, ball)[0],
                                    map_entries(linearisation_.jacobian(at), ball), ball(frequency));
      // The point is known only to rounding, so a coefficient that small has no sign.
      const double scale = std::ranges::max(sizes_);
      const double coefficient = oscillation.lyapunov_coefficient().middle().real() * scale * scale / frequency;
      if (std::abs(coefficient) > 1e-7)
        point.criticality =
            coefficient < 0 ? SpecialPoint::Criticality::supercritical : SpecialPoint::Criticality::subcritical;
    });
  }

  const OneParameter& problem_;
  std::vector<Seed> seeds_;
  Bifurcation& result_;
  Linearisation linearisation_;
  std::vector<double> sizes_;
  /// The seeds' values, at which every branch has a point.
  std::set<double> gates_;
};

}  // namespace

void trace_branches(const OneParameter& problem, std::vector<Seed> seeds, Bifurcation& result) {
  BranchTracer(problem, std::move(seeds), result).run();
}

}  // namespace rxn
