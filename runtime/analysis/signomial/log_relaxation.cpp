#include "runtime/analysis/signomial/log_relaxation.hpp"

#include <numeric>

namespace rxn::signomial {
namespace {

/// A coefficient with a bound on its error. Small whole numbers and halves stay exact, since a logarithm that is
/// unbounded drops out only where its coefficient is exactly zero.
struct Entry {
  double value = 0;
  double error = 0;

  [[nodiscard]] bool is_zero() const { return value == 0 && error == 0; }
  [[nodiscard]] bool is_short() const {
    constexpr double grid = 1024;
    return error == 0 && std::abs(value) < grid && value * grid == static_cast<double>(static_cast<int>(value * grid));
  }
  [[nodiscard]] Interval values() const { return error == 0 ? Interval(value) : value + Interval(-error, error); }
};

constexpr double tiny_error = 1e-300;

/// target + factor·source
Entry multiply_add(const Entry& target, const Entry& factor, const Entry& source) {
  const double product = factor.value * source.value;
  if (factor.is_short() && source.is_short() && target.is_short()) return {target.value + product, 0};
  const double carried =
      target.error + std::abs(factor.value) * source.error + factor.error * (std::abs(source.value) + source.error);
  return {target.value + product,
          (carried + 2 * epsilon * (std::abs(target.value) + std::abs(product))) * (1 + 8 * epsilon) + tiny_error};
}

/// The entry must be well clear of zero.
Entry reciprocal(const Entry& entry) {
  const Entry rounded{1 / entry.value, 0};
  if (entry.is_short() && rounded.is_short() && rounded.value * entry.value == 1) return rounded;
  return {rounded.value, std::abs(rounded.value) * (2 * entry.error / std::abs(entry.value) + epsilon)};
}

/// Σ slope·unknown + rest
struct Form {
  std::vector<Entry> slopes;
  Interval rest;

  void add(double factor, const Form& other) {
    for (std::size_t j = 0; j < slopes.size(); ++j) {
      if (!other.slopes[j].is_zero()) slopes[j] = multiply_add(slopes[j], {factor}, other.slopes[j]);
    }
    rest = rest + factor * other.rest;
  }
};

/// log(1 + exp(x))
Interval softplus(double x) {
  if (x == -infinity) return 0;
  const double value = std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x)));
  return {rounded_down(value, 32), rounded_up(value, 32)};
}

/// The weight and the range of softplus(x) − weight·x for x in the interval.
std::pair<double, Interval> softplus_line(Interval x) {
  if (x.low == -infinity && x.high < infinity) return {0, {0, softplus(x.high).high}};
  if (x.high == infinity) return {x.low > -infinity ? 1.0 : 0.0, {0, softplus(-x.low).high}};
  const double secant =
      x.width() > 1e-4 ? (softplus(x.high).low - softplus(x.low).low) / x.width() : 1 / (1 + std::exp(-x.middle()));
  const double weight = std::clamp(secant, 0.0, 1.0);
  const auto gap = [&](double at) { return softplus(at) - weight * Interval(at); };
  const Interval ends = hull(gap(x.low), gap(x.high));
  // The function is convex and its second derivative is at most 1/4. Its least value anywhere is the weight's entropy.
  const auto term = [](double share) { return share > 0 ? -share * std::log(share) : 0; };
  const double entropy = term(weight) + term(1 - weight) - 16 * epsilon;
  return {weight, {std::max(entropy, (ends - Interval(x.width()) * x.width() / 31).low), ends.high}};
}

/// The slope and the range of exp(x) − slope·x for x in the interval.
std::pair<double, Interval> exponential_line(Interval x) {
  const auto exp = [](Interval at) { return apply(Function::exp, at, {}, {}); };
  if (!(x.width() < 2 && x.high < 100)) return {0, exp(x)};
  const double slope = std::exp(x.middle());
  const Interval ends = hull(exp(x.low) - slope * Interval(x.low), exp(x.high) - slope * Interval(x.high));
  return {slope, {(ends - exp(x.high) * x.width() * x.width() / 7.9).low, ends.high}};
}

/// For some sums of terms of one sign, by the order in which they are met, the term that is taken to be the largest.
using Leaders = std::map<std::size_t, std::size_t>;

class Relaxation {
 public:
  /// A sum in which no term is known to be within any factor of the largest.
  struct OpenSum {
    std::size_t index, terms;
  };

  Relaxation(const System& system, Region& region, const Leaders& leaders)
      : system_(system), region_(region), leaders_(leaders), places_(region.size()) {
    for (std::size_t column = 0; column < region.size(); ++column) {
      logarithms_.push_back(region[column].has_one_sign() ? logarithm(region[column]) : Interval::whole());
      if (!system.is_atom(column) || !region[column].has_one_sign()) continue;
      places_[column] = free_.size();
      free_.push_back(add_unknown(logarithms_[column], column));
    }
  }

  bool run(const std::vector<Sum>& derived, Budget& budget) {
    for (const Product& product : system_.products) {
      if (system_.is_atom(product.result)) add_root(product);
    }
    for (const Call& call : system_.calls) add_exponential(call);
    for (const Row& row : system_.rows) add_sum(Sum(row));
    for (const Sum& sum : derived) add_sum(sum);
    for (std::size_t column = 1; column < region_.size(); ++column) {
      if (!system_.is_atom(column) && is_usable(column)) add_row(form_of(column), logarithms_[column], column);
    }
    solve_for_widest();
    const bool is_feasible = narrow_by_rows() && seek_feasible_point() && narrow_region();
    budget.spend(static_cast<double>(work_) / 8);
    return is_feasible;
  }

  std::optional<OpenSum> shortest_open_sum;

 private:
  /// A logarithm, or the value of a linear form in them, less a centre that keeps it small.
  struct Unknown {
    Interval range;
    std::optional<std::size_t> column;
    /// The logarithm of that column's size is the unknown plus this.
    Interval shift;
    /// A point in the range, for the simplex method.
    double at = 0;

    [[nodiscard]] double width() const {
      constexpr double unbounded = 1e5, least = 1e-14;
      return std::isinf(range.low) && std::isinf(range.high) ? unbounded * unbounded
                                                             : std::clamp(range.width(), least, unbounded);
    }
  };

  /// The basic unknown is Σ slope·free unknown.
  struct Line {
    std::size_t basic;
    std::vector<Entry> slopes;
  };

  std::size_t add_unknown(Interval logarithm, std::size_t column) {
    const double centre =
        std::isfinite(logarithm.width()) ? logarithm.middle() : std::clamp(0.0, logarithm.low, logarithm.high);
    unknowns_.push_back({logarithm - centre, column, centre});
    return unknowns_.size() - 1;
  }

  [[nodiscard]] bool is_usable(std::size_t column) const {
    return region_[column].has_one_sign() && std::ranges::all_of(system_.monomials[column], [&](const auto& factor) {
             return places_[factor.first].has_value();
           });
  }

  Form form_of(std::size_t column) {
    Form form{std::vector<Entry>(free_.size()), 0};
    for (const auto& [atom, exponent] : system_.monomials[column]) {
      const std::size_t place = places_[atom].value_or(0);
      form.slopes[place].value = exponent.to_double();
      form.rest = form.rest + form.slopes[place].value * unknowns_[place].shift;
    }
    work_ += 40 + free_.size();
    return form;
  }

  Form form_of(const Sum::Term& term) {
    Form form = form_of(term.column);
    form.rest = form.rest + logarithm(term.coefficient);
    return form;
  }

  Interval range_of(const std::vector<Entry>& slopes) {
    Interval total;
    for (std::size_t j = 0; j < slopes.size(); ++j) {
      if (slopes[j].is_zero()) continue;
      total = total + slopes[j].values() * unknowns_[free_[j]].range;
      work_ += 16;
    }
    return total;
  }

  /// The form has a value in the range, which is the logarithm of the column if there is one.
  void add_row(Form form, Interval range, std::optional<std::size_t> column = std::nullopt) {
    unknowns_.push_back({range - form.rest, column, form.rest});
    lines_.push_back({unknowns_.size() - 1, std::move(form.slopes)});
  }

  void add_root(const Product& root) {
    const auto& [base, exponent] = *root.factors.begin();
    if (!is_usable(root.result) || !is_usable(base)) return;
    Form form = form_of(root.result);
    const std::size_t place = places_[base].value_or(0);
    const double rounded = exponent.to_double();
    form.slopes[place] = {-rounded, (1024 * exponent).is_integer() ? 0 : epsilon * rounded};
    form.rest = form.rest + form.slopes[place].values() * unknowns_[place].shift;
    add_row(std::move(form), 0);
  }

  void add_exponential(const Call& call) {
    if (call.function != Function::exp || !is_usable(call.result) || !is_usable(call.argument)) return;
    const double sign = region_[call.argument].may_be(Range::positive) ? 1 : -1;
    const auto [slope, gap] = exponential_line(logarithms_[call.argument]);
    Form form = form_of(call.result);
    if (slope != 0) form.add(-sign * slope, form_of(call.argument));
    add_row(std::move(form), sign * gap);
  }

  /// The logarithm of a sum of terms, taken in one at a time from the largest: log(a + b) = log a + softplus(log b/a).
  Form logarithm_of(std::vector<Sum::Term> terms) {
    const auto size = [&](const Sum::Term& term) { return term.coefficient * region_[term.column]; };
    std::ranges::stable_sort(terms, std::greater(), [&](const Sum::Term& term) {
      return std::max(size(term).least, 1e-100) * std::min(size(term).most, 1e100);
    });
    const std::size_t index = sums_met_++;
    if (const auto leader = leaders_.find(index); leader != leaders_.end()) return led_by(terms[leader->second], terms);
    Form total;
    Interval total_size;
    for (const Sum::Term& term : terms) {
      Form next = form_of(term);
      const Interval next_size{size(term).least, size(term).most};
      if (&term == &terms.front()) {
        total = std::move(next);
        total_size = next_size;
        continue;
      }
      Form ratio = next;
      ratio.add(-1, total);
      const Interval by_sizes = apply(Function::log, next_size / total_size, {}, {});
      const Interval by_atoms = range_of(ratio.slopes) + ratio.rest;
      const Interval both = intersection(by_atoms, by_sizes);
      const auto [weight, gap] = softplus_line(both.low <= both.high ? both : by_atoms);
      // The rests are combined apart, so that the total's is not counted twice.
      const Interval rest = (1 - Interval(weight)) * total.rest + weight * next.rest + gap;
      if (weight == 1) total = std::move(next);
      if (weight > 0 && weight < 1) total.add(weight, ratio);
      total.rest = rest;
      total_size = total_size + next_size;
      work_ += 200 + 4 * free_.size();
    }
    if (std::isinf(total.rest.high) && (!shortest_open_sum || terms.size() < shortest_open_sum->terms))
      shortest_open_sum = {index, terms.size()};
    return total;
  }

  Form led_by(const Sum::Term& leader, const std::vector<Sum::Term>& terms) {
    Form total = form_of(leader);
    Interval shares = 1;
    for (const Sum::Term& term : terms) {
      if (&term == &leader) continue;
      Form ratio = form_of(term);
      ratio.add(-1, total);
      shares = shares + apply(Function::min, apply(Function::exp, range_of(ratio.slopes) + ratio.rest, {}, {}), 1, {});
      add_row(std::move(ratio), {-infinity, 0});
    }
    total.rest = total.rest + apply(Function::log, shares, {}, {});
    return total;
  }

  void add_sum(const Sum& sum) {
    std::vector<Sum::Term> gains;
    std::vector<Sum::Term> losses;
    for (const Sum::Term& term : sum.terms) {
      if (region_[term.column].is_zero()) continue;
      if (!is_usable(term.column)) return;
      (term.coefficient.signs == region_[term.column].signs ? gains : losses).push_back(term);
    }
    if (gains.empty() || losses.empty()) return;
    Form form = logarithm_of(std::move(gains));
    form.add(-1, logarithm_of(std::move(losses)));
    add_row(std::move(form), 0);
  }

  [[nodiscard]] static bool is_clear(const Entry& entry) { return std::abs(entry.value) > 1e-9 + 1e3 * entry.error; }

  void exchange(Line& line, std::size_t place) {
    const Entry inverse = reciprocal(line.slopes[place]);
    std::vector<std::size_t> used;
    for (std::size_t j = 0; j < free_.size(); ++j) {
      if (line.slopes[j].is_zero()) continue;
      used.push_back(j);
      line.slopes[j] = j == place ? inverse : multiply_add({}, {-inverse.value, inverse.error}, line.slopes[j]);
    }
    std::swap(line.basic, free_[place]);
    for (Line& other : lines_) {
      if (&other == &line || other.slopes[place].is_zero()) continue;
      const Entry factor = std::exchange(other.slopes[place], {});
      for (const std::size_t j : used) other.slopes[j] = multiply_add(other.slopes[j], factor, line.slopes[j]);
      work_ += 2 * used.size();
    }
    work_ += lines_.size();
  }

  /// Makes the best known unknowns the free ones.
  void solve_for_widest() {
    std::ranges::stable_sort(lines_, {}, [&](const Line& line) { return unknowns_[line.basic].width(); });
    for (const double worth_a_pivot : {3.0, 1.5, 1.1}) {
      for (Line& line : lines_) {
        std::optional<std::size_t> best;
        double widest = worth_a_pivot * unknowns_[line.basic].width();
        for (std::size_t j = 0; j < free_.size(); ++j) {
          if (!is_clear(line.slopes[j])) continue;
          const double width = std::abs(line.slopes[j].value) * unknowns_[free_[j]].width();
          if (width > widest) std::tie(best, widest) = std::pair(j, width);
        }
        if (best) exchange(line, *best);
        work_ += free_.size();
      }
    }
  }

  bool narrow(std::size_t unknown, Interval values) {
    Interval& range = unknowns_[unknown].range;
    range = intersection(range, values);
    return range.low <= range.high;
  }

  bool narrow_by(const Line& line) {
    std::vector<std::pair<std::size_t, Interval>> earlier;
    Interval total;
    for (std::size_t j = 0; j < free_.size(); ++j) {
      if (line.slopes[j].is_zero()) continue;
      earlier.emplace_back(j, total);
      total = total + line.slopes[j].values() * unknowns_[free_[j]].range;
    }
    work_ += 16 * earlier.size();
    if (unknowns_[line.basic].range.contains(total)) return narrow(line.basic, total);
    if (!narrow(line.basic, total)) return false;
    Interval remainder = unknowns_[line.basic].range;
    for (; !earlier.empty(); earlier.pop_back()) {
      const auto& [j, before] = earlier.back();
      const Interval slope = line.slopes[j].values();
      if (is_clear(line.slopes[j]) && !narrow(free_[j], (remainder - before) / slope)) return false;
      remainder = remainder - slope * unknowns_[free_[j]].range;
      work_ += 48;
    }
    return true;
  }

  bool narrow_by_rows() {
    return std::ranges::all_of(lines_, [&](const Line& line) { return narrow_by(line); });
  }

  /// The dual simplex method. Floating point only guides it: the row that it ends on is tested with intervals.
  bool seek_feasible_point() {
    for (Unknown& unknown : unknowns_) {
      const Interval range = unknown.range;
      unknown.at = std::isfinite(range.width()) ? range.middle() : std::clamp(0.0, range.low, range.high);
    }
    for (std::size_t left = free_.size() + 10; left > 0; --left) {
      Line* worst = nullptr;
      double worst_excess = 0;
      for (Line& line : lines_) {
        double value = 0;
        for (std::size_t j = 0; j < free_.size(); ++j) value += line.slopes[j].value * unknowns_[free_[j]].at;
        Unknown& basic = unknowns_[line.basic];
        basic.at = std::clamp(value, basic.range.low, basic.range.high);
        if (std::abs(value - basic.at) > std::max(std::abs(worst_excess), 1e-11))
          std::tie(worst, worst_excess) = std::pair(&line, value - basic.at);
      }
      work_ += lines_.size() * free_.size() / 2;
      if (worst == nullptr) return true;
      std::optional<std::size_t> best;
      double most_room = 0;
      for (std::size_t j = 0; j < free_.size(); ++j) {
        if (!is_clear(worst->slopes[j])) continue;
        const Unknown& unknown = unknowns_[free_[j]];
        const double slope = worst->slopes[j].value;
        const double way = slope * worst_excess > 0 ? unknown.at - unknown.range.low : unknown.range.high - unknown.at;
        const double room = std::abs(slope) * std::min(way, 1e5);
        if (room > most_room) std::tie(best, most_room) = std::pair(j, room);
      }
      if (!narrow_by(*worst)) return false;
      if (!best) return true;
      exchange(*worst, *best);
    }
    return true;
  }

  bool narrow_region() {
    return std::ranges::all_of(unknowns_, [&](const Unknown& unknown) {
      if (!unknown.column) return true;
      const Interval size = apply(Function::exp, unknown.range + unknown.shift, {}, {});
      Range& range = region_[*unknown.column];
      range = intersection(range, {Range::nonzero, rounded_down(size.low), rounded_up(size.high)});
      return !range.is_empty();
    });
  }

  const System& system_;
  Region& region_;
  const Leaders& leaders_;
  std::size_t sums_met_ = 0;
  std::vector<Interval> logarithms_;
  /// Where each atom is among the free unknowns at first.
  std::vector<std::optional<std::size_t>> places_;
  std::vector<Unknown> unknowns_;
  std::vector<std::size_t> free_;
  std::vector<Line> lines_;
  std::size_t work_ = 0;
};

bool narrow_by_cases(const System& system, const std::vector<Sum>& derived, Region& region, Leaders leaders,
                     int& cases_left, Budget& budget) {
  // Every case starts from the same region, so that the sums and their terms come in the same order.
  const Region whole = region;
  Relaxation relaxation(system, region, leaders);
  if (!relaxation.run(derived, budget)) return false;
  const auto open = relaxation.shortest_open_sum;
  if (!open || --cases_left <= 0) return true;
  std::optional<Region> remaining;
  for (std::size_t term = 0; term < open->terms; ++term) {
    leaders[open->index] = term;
    Region part = whole;
    if (!narrow_by_cases(system, derived, part, leaders, cases_left, budget)) continue;
    // Once one case is left open there is little to gain from the others.
    if (cases_left <= 0) return true;
    remaining = remaining ? either(*remaining, part) : part;
  }
  if (remaining) region = intersection(region, *remaining);
  return remaining.has_value();
}

}  // namespace

bool narrow_in_logarithms(const System& system, const std::vector<Sum>& derived, Region& region, int most_cases,
                          Budget& budget) {
  return narrow_by_cases(system, derived, region, {}, most_cases, budget);
}

}  // namespace rxn::signomial
