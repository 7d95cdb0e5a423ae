#include "runtime/bifurcation/cycles.hpp"

#include "lang/symbolic/evaluate.hpp"
#include "runtime/bifurcation/continuation.hpp"
#include "runtime/simulate/period.hpp"

namespace rxn {
namespace {

constexpr std::size_t cycle_samples = 64;

class CycleSeeker final : public Recorder {
 public:
  CycleSeeker(const Kernel& kernel, const std::vector<Expr>& columns, const std::vector<std::size_t>& watched)
      : Recorder(kernel, columns, Interval::infinity), watched_(watched) {}

  bool on_step(const Step& step) override {
    Recorder::on_step(step);
    constexpr std::size_t most_steps = 15000;
    if (++steps_ < next_look_) return true;
    next_look_ += next_look_ / 2;
    period = measure_period(trajectory, watched_, {.relative = 2e-6});
    return !period && next_look_ < most_steps;
  }

  std::optional<double> period;

 private:
  const std::vector<std::size_t>& watched_;
  std::size_t steps_ = 0;
  std::size_t next_look_ = 150;
};

struct Found {
  Cycle cycle;
  std::vector<double> state;
};

class CycleSweep {
 public:
  CycleSweep(const OneParameter& problem, Bifurcation& result)
      : problem_(problem), result_(result), kernel_(problem.model), linearisation_(problem) {
    for (const Quantity& species : problem.model.species) columns_.push_back(species.symbol);
  }

  void run() {
    std::vector<std::optional<Found>> found(cycle_samples + 1);
    for (std::size_t i = 0; i < found.size(); ++i) {
      if (i > 0) found[i] = carried_over(found[i - 1], i);
      if (!found[i]) found[i] = from_unstable_spiral(value_at(i));
    }
    for (std::size_t i = found.size() - 1; i-- > 0;) {
      if (!found[i]) found[i] = carried_over(found[i + 1], i);
    }
    for (std::size_t i = 0; i < found.size(); ++i) {
      const std::optional<Found>& here = found[i];
      if (!here) continue;
      if (i == 0 || !found[i - 1]) result_.cycles.emplace_back();
      result_.cycles.back().push_back(here->cycle);
    }
    std::ranges::for_each(result_.points, [&](const SpecialPoint& point) { join_to_birth(point); });
  }

 private:
  [[nodiscard]] double value_at(std::size_t index) const {
    return std::lerp(result_.range.low, result_.range.high, static_cast<double>(index) / cycle_samples);
  }

  /// From beside a branch where two of its eigenvalues grow.
  std::optional<Found> from_unstable_spiral(double value) {
    for (const auto& branch : result_.branches) {
      for (std::size_t i = 1; i < branch.size(); ++i) {
        if (branch[i].stability != Stability::unstable || !hull(branch[i - 1].value, branch[i].value).contains(value))
          continue;
        Extended at = branch[i].state;
        at.push_back(branch[i].value);
        const auto values = linearisation_.eigenvalues(at);
        const auto grows = [](std::complex<double> each) { return each.real() > 0; };
        if (std::ranges::count_if(values, grows) < 2) continue;
        std::vector<double> start = branch[i].state;
        const double size = std::abs(std::ranges::max(start, {}, [](double x) { return std::abs(x); }));
        for (std::size_t k = 0; k < problem_.coordinates.directions.size(); ++k) {
          const double own = std::abs(start[problem_.coordinates.independent[k]]);
          const bool is_amount = problem_.model.species[problem_.coordinates.independent[k]].is_amount;
          nudge(start, k, value,
                0.02 / static_cast<double>(k + 1) * (own > 0 || is_amount ? own : std::max(size, 1.0)));
        }
        if (auto found = settle(value, start, 1 / std::abs(*std::ranges::find_if(values, grows)))) return found;
      }
    }
    return std::nullopt;
  }

  /// Along one coordinate, which keeps the totals, and by less than would use up any amount.
  void nudge(std::vector<double>& state, std::size_t coordinate, double value, double distance) const {
    const auto& direction = problem_.coordinates.directions[coordinate];
    const auto weight = [&](const Expr& expr) { return evaluate(expr, {{&value, 1}}); };
    for (const auto& [species, share] : direction) {
      if (weight(share) < 0 && problem_.model.species[species].is_amount)
        distance = std::min(distance, -0.1 * state[species] / weight(share));
    }
    for (const auto& [species, share] : direction) state[species] += distance * weight(share);
  }

  std::optional<Found> carried_over(const std::optional<Found>& neighbour, std::size_t index) {
    const bool totals_move = std::ranges::any_of(problem_.laws, [](const Law& law) {
      return !law.has_sink && (law.total - law.combination).has(Role::parameter);
    });
    return neighbour && !totals_move ? settle(value_at(index), neighbour->state, neighbour->cycle.period)
                                     : std::nullopt;
  }

  std::optional<Found> settle(double value, const std::vector<double>& start, double time_scale) {
    CycleSeeker seeker(kernel_, columns_, result_.species);
    const RunResult run = rxn::run(kernel_, {&value, 1}, start, {1e5 * time_scale, {.relative = 1e-8}}, seeker);
    if (!seeker.period) return std::nullopt;
    Found found{{value, *seeker.period, {}}, run.state};
    const std::size_t last_turn = seeker.trajectory.index_at(run.time - *seeker.period);
    for (std::size_t i = 0; i < start.size(); ++i)
      found.cycle.ranges.push_back(problem_.sinks[i] ? Interval(0) : seeker.trajectory.range(i, last_turn));
    return found;
  }

  /// Next to a Hopf point the cycle is too slow to settle, but it is known to shrink to that point.
  void join_to_birth(const SpecialPoint& point) {
    if (point.criticality != SpecialPoint::Criticality::supercritical || point.stable_below == point.stable_above)
      return;
    const double reach = 3.5 * result_.range.width() / cycle_samples;
    for (auto& family : result_.cycles) {
      std::erase_if(family, [&](const Cycle& cycle) { return std::abs(cycle.value - point.value) < reach / 50; });
      if (family.empty()) continue;
      const double gap = point.stable_below ? family.front().value - point.value : point.value - family.back().value;
      if (gap > 0 && gap < reach)
        family.insert(point.stable_below ? family.begin() : family.end(),
                      {point.value, point.period, {point.state.begin(), point.state.end()}});
    }
    std::erase_if(result_.cycles, [](const auto& family) { return family.empty(); });
  }

  const OneParameter& problem_;
  Bifurcation& result_;
  Kernel kernel_;
  Linearisation linearisation_;
  std::vector<Expr> columns_;
};

}  // namespace

void add_stable_cycles(const OneParameter& problem, Bifurcation& result) { CycleSweep(problem, result).run(); }

}  // namespace rxn
