#include "runtime/analysis/bifurcation/cycles.hpp"

#include "lang/symbolic/evaluate.hpp"
#include "runtime/analysis/bifurcation/continuation.hpp"
#include "runtime/analysis/bifurcation/multipliers.hpp"
#include "runtime/numerics/simulate/period.hpp"

namespace rxn {
namespace {

constexpr std::size_t cycle_samples = 64;
/// At every value with this spacing, other cycles are looked for beside those that were carried there.
constexpr std::size_t fresh_look_spacing = 8;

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

/// One cycle, by the value of the parameter.
using CycleFamily = std::map<double, Found>;

bool are_alike(const Cycle& a, const Cycle& b) {
  // A species that is dying out is alike at any size.
  constexpr double tolerance = 0.02;
  double largest = 0;
  for (const Interval range : a.ranges) largest = std::max(largest, range.width());
  return std::ranges::equal(a.ranges, b.ranges, [&](Interval x, Interval y) {
    return std::abs(x.low - y.low) + std::abs(x.high - y.high) <=
           tolerance * (x.width() + y.width() + tolerance * largest);
  });
}

/// One run that failed leaves a slit in what is one family. They are sorted by their first values.
void join_abutting(std::vector<std::vector<Cycle>>& families, double widest_slit) {
  for (auto& next : std::exchange(families, {})) {
    const auto before = std::ranges::find_if(families, [&](const auto& family) {
      const double slit = next.front().value - family.back().value;
      return slit > 0 && slit < widest_slit && are_alike(family.back(), next.front());
    });
    if (before == families.end()) {
      families.push_back(std::move(next));
    } else {
      before->insert(before->end(), next.begin(), next.end());
    }
  }
}

class CycleSweep {
 public:
  CycleSweep(const OneParameter& problem, Bifurcation& result, const Effort& effort, const Progress& progress)
      : problem_(problem),
        result_(result),
        progress_(progress),
        kernel_(SharedModel(problem.model)),
        linearisation_(problem),
        // A step costs about as much as there are species.
        most_steps_(effort.factor * 2e7 / static_cast<double>(4 + kernel_.size())) {
    for (const Quantity& species : problem.model.species) columns_.push_back(species.symbol);
    std::set<double> values;
    for (std::size_t i = 0; i <= cycle_samples; ++i)
      values.insert(std::lerp(result.range.low, result.range.high, static_cast<double>(i) / cycle_samples));
    for (const Stretch& stretch : result.stretches) {
      if (stretch.range.width() < 2 * spacing()) values.insert(stretch.range.middle());
    }
    values_.assign(values.begin(), values.end());
  }

  void run() {
    for (std::size_t i = 0; i < values_.size() && has_work_left(); ++i, ++result_.values_run) {
      if (progress_) progress_(0.5 + 0.5 * static_cast<double>(i) / static_cast<double>(values_.size()));
      if (i > 0) carry_all(values_[i - 1], values_[i]);
      const bool has_cycle =
          std::ranges::any_of(families_, [&](const auto& each) { return each.contains(values_[i]); });
      if (!has_cycle || i % fresh_look_spacing == 0) start_beside_spirals(values_[i]);
      if (i % fresh_look_spacing == 0) start_family(settle(values_[i], start_at(values_[i])));
    }
    for (std::size_t i = values_.size() - 1; i-- > 0;) carry_all(values_[i + 1], values_[i]);
    for (CycleFamily& family : families_) {
      for (const int side : {-1, 1}) extend(family, side);
      auto& cycles = result_.cycles.emplace_back();
      for (const auto& [value, found] : family) cycles.push_back(found.cycle);
    }
    std::ranges::stable_sort(result_.cycles, {}, [](const auto& family) { return family.front().value; });
    join_abutting(result_.cycles, spacing() / 4);
  }

 private:
  [[nodiscard]] double spacing() const { return result_.range.width() / cycle_samples; }
  [[nodiscard]] bool has_work_left() const { return static_cast<double>(steps_) < most_steps_; }
  [[nodiscard]] std::vector<double> start_at(double value) const {
    return problem_.values_at(Rational::from_double(value)).start;
  }

  [[nodiscard]] bool is_new(const std::optional<Found>& found) const {
    return found && std::ranges::none_of(families_, [&](const CycleFamily& family) {
             const auto known = family.find(found->cycle.value);
             return known != family.end() && are_alike(known->second.cycle, found->cycle);
           });
  }

  void start_family(const std::optional<Found>& found) {
    if (found && is_new(found)) families_.push_back({{found->cycle.value, *found}});
  }

  bool carry(CycleFamily& family, double from, double to) {
    const auto found = settle(to, with_totals_of(to, family.at(from).state, from));
    return found && is_new(found) && family.emplace(to, *found).second;
  }

  void carry_all(double from, double to) {
    for (CycleFamily& family : families_) {
      if (family.contains(from) && !family.contains(to)) carry(family, from, to);
    }
  }

  /// The totals may follow the parameter. Empty if the state cannot be made to keep them.
  [[nodiscard]] std::vector<double> with_totals_of(double value, std::vector<double> state, double from) const {
    const auto is_kept = [&](const Law& law) {
      const double total = evaluate(law.total, {{&value, 1}});
      return law.has_sink || !(law.total - law.combination).has(Role::parameter) ||
             std::abs(evaluate(law.combination, {{&value, 1}, state}) - total) <= 1e-6 * std::abs(total);
    };
    if (std::ranges::all_of(problem_.laws, is_kept)) return state;
    const std::vector<double> shift = mixed(start_at(value), 1, start_at(from), -1);
    for (const std::size_t i : result_.species) {
      if ((state[i] += shift[i]) < 0 && problem_.model.species[i].is_amount) return {};
    }
    return std::ranges::all_of(problem_.laws, is_kept) ? state : std::vector<double>();
  }

  /// From beside each branch where two of its eigenvalues grow.
  void start_beside_spirals(double value) {
    for (const auto& branch : result_.branches) {
      for (std::size_t i = 1; i < branch.size(); ++i) {
        if (branch[i].stability != Stability::unstable || !hull(branch[i - 1].value, branch[i].value).contains(value))
          continue;
        Extended at = branch[i].state;
        at.push_back(branch[i].value);
        const auto grows = [](std::complex<double> each) { return each.real() > 0; };
        std::vector<double> start = with_totals_of(value, branch[i].state, branch[i].value);
        if (std::ranges::count_if(linearisation_.eigenvalues(at), grows) < 2 || start.empty()) continue;
        const double size = std::abs(std::ranges::max(start, {}, [](double x) { return std::abs(x); }));
        for (std::size_t k = 0; k < problem_.coordinates.directions.size(); ++k) {
          const double own = std::abs(start[problem_.coordinates.independent[k]]);
          const bool is_amount = problem_.model.species[problem_.coordinates.independent[k]].is_amount;
          nudge(start, k, value,
                0.02 / static_cast<double>(k + 1) * (own > 0 || is_amount ? own : std::max(size, 1.0)));
        }
        start_family(settle(value, start));
      }
    }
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

  std::optional<Found> settle(double value, const std::vector<double>& start) {
    if (start.empty() || !has_work_left() || !std::ranges::all_of(start, [](double x) { return std::isfinite(x); }))
      return std::nullopt;
    Extended at = start;
    at.push_back(value);
    double slowest = Interval::infinity;
    for (const std::complex<double> each : linearisation_.eigenvalues(at)) {
      if (each != 0.0) slowest = std::min(slowest, std::abs(each));
    }
    if (std::isinf(slowest) || problem_.negative_amount(at)) return std::nullopt;
    CycleSeeker seeker(kernel_, columns_, result_.species);
    const RunResult run = rxn::run(kernel_, {&value, 1}, start, {1e5 / slowest, {.relative = 1e-8}}, seeker);
    steps_ += run.steps;
    if (!seeker.period) return std::nullopt;
    Found found{{value, *seeker.period, {}}, run.state};
    const std::size_t last_turn = seeker.trajectory.index_at(run.time - *seeker.period);
    for (std::size_t i = 0; i < start.size(); ++i)
      found.cycle.ranges.push_back(problem_.sinks[i] ? Interval(0) : seeker.trajectory.range(i, last_turn));
    // A heteroclinic loop closes once an amount has sunk to the end of floating point.
    const auto underflows = [&](std::size_t i) {
      const Interval range = found.cycle.ranges[i];
      return problem_.model.species[i].is_amount && range.low < 1e-250 && range.high > 1e-50;
    };
    if (run.relaxed || std::ranges::any_of(result_.species, underflows) || !attracts(found)) return std::nullopt;
    return found;
  }

  /// The multipliers must say so, and must stay as they are while the run closes in. Beside a half-stable cycle they
  /// creep up to 1.
  bool attracts(Found& found) {
    if (!multipliers_) multipliers_.emplace(problem_);
    const Cycle& cycle = found.cycle;
    const auto contraction_after = [&](double turns) -> std::optional<double> {
      if (turns > 0) {
        Observer nobody;
        const RunResult run =
            rxn::run(kernel_, {&cycle.value, 1}, found.state, {turns * cycle.period, {.relative = 1e-8}}, nobody);
        steps_ += run.steps;
        if (run.status != RunStatus::ok) return std::nullopt;
        found.state = run.state;
      }
      return contraction_of(multipliers_->of_orbit(cycle.value, found.state, cycle.period, steps_));
    };
    // From a place where the orbit is fast, the error of the period spoils them, so other places are tried.
    constexpr double part_turn = 0.37;
    auto first = contraction_after(0);
    for (int retry = 0; retry < 2 && !first; ++retry) first = contraction_after(part_turn);
    constexpr double beyond_doubt = 0.1;
    if (!first || *first < beyond_doubt) return first.has_value();
    const auto second = contraction_after(std::ceil(-2 / std::log(*first)));
    return second && 1 - *second > 0.75 * (1 - *first);
  }

  /// Next to a Hopf point the cycle is too slow to settle, but it is known to shrink to that point.
  [[nodiscard]] const SpecialPoint* birthplace(const Cycle& last, int side) const {
    const auto found = std::ranges::find_if(result_.points, [&](const SpecialPoint& point) {
      if (point.criticality != SpecialPoint::Criticality::supercritical || point.passages.empty()) return false;
      const Passage& arms = point.passages.front();
      const double gap = side * (point.value - last.value);
      const auto is_round = [&](std::size_t i) {
        const double slack = last.ranges[i].width() + 0.1 * std::abs(point.state[i]) + 1e-9;
        return (last.ranges[i] + Interval(-slack, slack)).contains(point.state[i]);
      };
      constexpr double reach = 3.5;
      return (side > 0 ? arms.back() : arms.front()).stability == Stability::stable && gap > 0 &&
             gap < reach * spacing() && std::ranges::all_of(result_.species, is_round);
    });
    return found == result_.points.end() ? nullptr : &*found;
  }

  /// Takes one end of a family closer to where it ceases.
  void extend(CycleFamily& family, int side) {
    const Cycle last = (side > 0 ? family.rbegin()->second : family.begin()->second).cycle;
    if (const SpecialPoint* point = birthplace(last, side)) {
      family.emplace(point->value,
                     Found{{point->value, point->period, {point->state.begin(), point->state.end()}}, {}});
      return;
    }
    const auto next = std::ranges::find(values_, last.value) - values_.begin() + side;
    if (next < 0 || next >= std::ssize(values_)) return;
    double inside = last.value;
    double outside = values_[next];
    constexpr int halvings = 4;
    for (int round = 0; round < halvings; ++round) {
      const double middle = (inside + outside) / 2;
      (carry(family, inside, middle) ? inside : outside) = middle;
    }
  }

  const OneParameter& problem_;
  Bifurcation& result_;
  const Progress& progress_;
  Kernel kernel_;
  Linearisation linearisation_;
  std::optional<Multipliers> multipliers_;
  std::vector<Expr> columns_;
  std::vector<double> values_;
  std::vector<CycleFamily> families_;
  double most_steps_;
  std::size_t steps_ = 0;
};

}  // namespace

void add_stable_cycles(const OneParameter& problem, Bifurcation& result, const Effort& effort,
                       const Progress& progress) {
  if (problem.coordinates.independent.size() > 1) CycleSweep(problem, result, effort, progress).run();
}

}  // namespace rxn
