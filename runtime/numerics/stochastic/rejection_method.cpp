#include <algorithm>
#include <boost/random/exponential_distribution.hpp>

#include "runtime/numerics/stochastic/methods.hpp"
#include "runtime/numerics/stochastic/random.hpp"

// After Thanh, Priami and Zunino (2014) and Slepoy, Thompson and Plimpton (2008). Each count has a ceiling, and each
// channel a bound: the power of two just above its propensity at the ceilings. Candidates come at the total of the
// bounds, and one fires with the chance propensity/bound, which is exact. Only a count that leaves its band costs any
// updates.
namespace rxn {
namespace {

/// Whether a candidate fires cannot be predicted, so these changes are made without a branch, times 0 or 1. A channel
/// that has fewer is padded with changes of 0 to spare counts.
constexpr std::uint32_t usual_jumps = 3;

struct Tables {
  std::vector<Channel::Simple> channels;
  /// By channel, the species that change; by species, the channels that read it.
  SparsePattern jumps, readers;
  std::vector<double> changes;
};

/// The channels, grouped by their bounds.
class Bins {
 public:
  explicit Bins(std::size_t channels) : places_(channels) {}

  [[nodiscard]] double total() const { return total_; }

  void set(std::uint32_t channel, double propensity) {
    // The exponent field of the next power of two; 0 for a channel that cannot fire.
    const auto level =
        static_cast<std::uint32_t>((std::bit_cast<std::uint64_t>(propensity) + (1ULL << 52U) - 1) >> 52U & 0x7FFU);
    Place& place = places_[channel];
    // A bound that is one level too high is still a bound, and saves a move.
    if (level == place.level || (level + 1 == place.level && level > 0 && propensity * 2.3 > bound_of(place.level)))
      return;
    if (place.level > 0) {
      std::vector<std::uint32_t>& members = members_[place.level];
      places_[members.back()].position = place.position;
      members[place.position] = members.back();
      members.pop_back();
      sums_[place.level] -= bound_of(place.level);
    }
    place = {level, static_cast<std::uint32_t>(members_[level].size())};
    is_stale_ = true;
    if (level == 0) return;
    members_[level].push_back(channel);
    sums_[level] += bound_of(level);
    highest_ = std::max(highest_, level);
    lowest_ = std::min(lowest_, level);
  }

  /// Each bin's sum is exact, so the total never drifts.
  void add_up() {
    if (!std::exchange(is_stale_, false)) return;
    while (highest_ > lowest_ && sums_[highest_] == 0) --highest_;
    while (lowest_ < highest_ && sums_[lowest_] == 0) ++lowest_;
    total_ = 0;
    above_.fill(Interval::infinity);
    for (std::uint32_t level = highest_; level >= lowest_; --level) {
      if (highest_ - level < above_.size()) above_[highest_ - level] = total_;
      total_ += sums_[level];
    }
  }

  /// The channel at this point of the total, and its bound.
  [[nodiscard]] std::pair<std::uint32_t, double> find(double target) const {
    std::uint32_t depth = 0;
#pragma GCC unroll 8
    for (std::size_t i = 1; i < above_.size(); ++i) depth += static_cast<std::uint32_t>(target >= above_[i]);
    target -= above_[depth];
    std::uint32_t level = highest_ - depth;
    for (; level > lowest_ && target >= sums_[level]; --level) target -= sums_[level];
    const std::vector<std::uint32_t>& members = members_[level];
    const auto position = static_cast<std::int64_t>(target * bound_of(2046 - level));
    return {members[std::min<std::size_t>(position, members.size() - 1)], bound_of(level)};
  }

 private:
  struct Place {
    std::uint32_t level = 0, position = 0;
  };
  static constexpr std::uint32_t levels = 2048;
  static double bound_of(std::uint32_t level) { return std::bit_cast<double>(std::uint64_t{level} << 52U); }

  std::vector<Place> places_;
  std::vector<std::vector<std::uint32_t>> members_{levels};
  std::vector<double> sums_ = std::vector<double>(levels);
  std::uint32_t lowest_ = levels - 1, highest_ = 0;
  /// For each of the top levels, which send most candidates, the sum of those above it.
  std::array<double, 7> above_{};
  double total_ = 0;
  bool is_stale_ = false;
};

class RejectionRun {
 public:
  RejectionRun(const JumpProcess& process, const Tables& tables)
      : process_(process), tables_(tables), bins_(tables.channels.size()) {}

  void run(Random random, TimeGrid grid, const CountSink& sink, const Progress& progress) {
    restart();
    const std::span<const double> shown(counts_.data(), process_.start.size());
    boost::random::exponential_distribution<double> exponential;
    constexpr std::size_t candidates_between_checks = 1U << 16U;
    double time = 0;
    double row_time = 0;
    for (std::size_t row = 0, candidate = 1;; ++candidate) {
      time += bins_.total() > 0 ? exponential(random) / bins_.total() : Interval::infinity;
      for (; row_time < time; row_time = grid[row]) {
        sink(row, shown, process_.values.parameters);
        if (++row == grid.count) return;
      }
      const auto [channel, bound] = bins_.find(random.uniform() * bins_.total());
      jump(channel, static_cast<double>(random.uniform() * bound < propensity(tables_.channels[channel], counts_)));
      if (candidate % candidates_between_checks != 0) continue;
      process_.check_growth(shown, time);
      if (progress) progress(time / grid.end);
    }
  }

 private:
  static double propensity(const Channel::Simple& channel, const std::vector<double>& counts) {
    return channel.constant * counts[channel.a] * (counts[channel.b] - channel.repeat);
  }

  void restart() {
    bins_ = Bins(tables_.channels.size());
    counts_ = process_.start;
    counts_.resize(counts_.size() + 1 + usual_jumps, 1);
    ceilings_ = floors_ = counts_;
    for (std::uint32_t species = 0; species < process_.start.size(); ++species) centre_band(species);
    for (std::uint32_t channel = 0; channel < tables_.channels.size(); ++channel)
      bins_.set(channel, propensity(tables_.channels[channel], ceilings_));
    bins_.add_up();
  }

  /// A count of zero has no slack, or a fast reaction that cannot fire would still send its candidates.
  void centre_band(std::uint32_t species) {
    const double count = counts_[species];
    const double slack = std::min(count, 3 + count / 10);
    ceilings_[species] = count + slack;
    floors_[species] = std::max(count - slack, std::min(count, 1.0));
  }

  void jump(std::uint32_t channel, double times) {
    const std::uint32_t first = tables_.jumps.starts[channel];
    const auto change = [&](std::uint32_t i) {
      const std::uint32_t species = tables_.jumps.indices[i];
      const double count = counts_[species] += times * tables_.changes[i];
      if (count > ceilings_[species] || count < floors_[species]) [[unlikely]]
        move_band(species);
    };
#pragma GCC unroll 4
    for (std::uint32_t i = 0; i < usual_jumps; ++i) change(first + i);
    for (std::uint32_t i = first + usual_jumps; i < tables_.jumps.starts[channel + 1]; ++i) change(i);
    bins_.add_up();
  }

  [[gnu::noinline]] void move_band(std::uint32_t species) {
    centre_band(species);
    for (const std::uint32_t reader : tables_.readers.line(species))
      bins_.set(reader, propensity(tables_.channels[reader], ceilings_));
  }

  const JumpProcess& process_;
  const Tables& tables_;
  Bins bins_;
  std::vector<double> counts_, floors_, ceilings_;
};

class RejectionMethod final : public RandomMethod {
 public:
  explicit RejectionMethod(const JumpProcess& process) : process_(process) {
    std::vector<std::vector<std::uint32_t>> readers(process.start.size() + 1);
    for (const Channel& channel : process.channels) {
      const Channel::Simple simple = channel.simple.value_or(Channel::Simple());
      readers[simple.a].push_back(tables_.channels.size());
      if (simple.b != simple.a) readers[simple.b].push_back(tables_.channels.size());
      tables_.channels.push_back(simple);
      for (const Channel::Jump& jump : channel.jumps) {
        tables_.jumps.indices.push_back(jump.species);
        tables_.changes.push_back(jump.whole);
      }
      for (std::size_t spare = channel.jumps.size(); spare < usual_jumps; ++spare) {
        tables_.jumps.indices.push_back(readers.size() + spare);
        tables_.changes.push_back(0);
      }
      tables_.jumps.starts.push_back(tables_.changes.size());
    }
    for (const auto& list : readers) {
      std::ranges::copy(list, std::back_inserter(tables_.readers.indices));
      tables_.readers.starts.push_back(tables_.readers.indices.size());
    }
  }

  void run(std::uint64_t seed, std::size_t first, std::size_t last, TimeGrid grid, const CountSink& sink,
           const Progress& progress) const override {
    RejectionRun runner(process_, tables_);
    for (std::size_t index = first; index < last; ++index) runner.run({seed, index}, grid, sink, progress);
  }

 private:
  const JumpProcess& process_;
  Tables tables_;
};

}  // namespace

std::unique_ptr<RandomMethod> rejection_method(const JumpProcess& process) {
  return std::make_unique<RejectionMethod>(process);
}

}  // namespace rxn
