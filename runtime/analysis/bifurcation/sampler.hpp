#pragma once

#include "runtime/analysis/bifurcation/critical_values.hpp"

namespace rxn {

/// The equilibria at one value of the parameter, as the report would give them.
struct Census {
  struct Member {
    /// Zero for a sink.
    std::vector<double> state;
    Stability stability;
    bool is_hyperbolic;
    /// Whether it has eigenvalues, and none is zero. Otherwise those along its branch are only rounding.
    bool is_regular;
  };

  std::vector<Member> members{};
  bool has_families = false;
  std::size_t angles = 0;
  std::vector<std::size_t> likely_amounts{};
  /// What keeps it from holding up to the nearest critical values on both sides.
  Bifurcation::Obstacle obstacle = Bifurcation::Obstacle::none;

  [[nodiscard]] Counts counts() const;
};

Census take_census(const OneParameter& problem, double value, std::vector<std::vector<double>> hints,
                   const Effort& effort);

using Censuses = std::map<double, Census>;

/// Takes a census between each two critical values and on a grid, and more where it is asked to.
class Sampler {
 public:
  Sampler(const OneParameter& problem, Interval range, const CriticalValues& critical, const Effort& effort,
          const Progress& progress);

  /// Repeats the census at each point's value with that point as a hint. Gives whether it found more.
  bool look_again_at(const std::vector<BranchPoint>& points);
  /// Makes sure of a census between each two of the ascending cuts. Gives whether a new one has more equilibria than
  /// the branches have there.
  bool cover(const std::vector<double>& cuts, const std::vector<std::vector<BranchPoint>>& branches);
  /// Bisects between two values that have a census with different counts, while the budget for that lasts.
  Interval narrow(Interval values);

  /// The ends of the range have one too, for the branches' sake, but no count rests on those.
  [[nodiscard]] const Censuses& censuses() const { return censuses_; }
  [[nodiscard]] std::vector<double> values_inside(Interval stretch) const;
  /// The worst of those inside the range.
  [[nodiscard]] Bifurcation::Obstacle obstacle() const;
  [[nodiscard]] bool has_seen_families() const;
  /// Those of the census that has most.
  [[nodiscard]] std::vector<std::size_t> likely_amounts() const;

 private:
  /// With the neighbouring censuses' equilibria as further hints.
  Census& take(double value, std::vector<std::vector<double>> hints = {});

  const OneParameter& problem_;
  Interval range_;
  const CriticalValues& critical_;
  Effort effort_;
  const Progress& progress_;
  Censuses censuses_;
  int bisections_left_;
  bool is_full_effort_worthwhile_;
};

}  // namespace rxn
