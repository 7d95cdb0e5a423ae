#pragma once

#include <deque>

#include "runtime/numerics/simulate/run.hpp"

namespace rxn {

/// The range of every species over stretches of time that grow geometrically, so that one record shows the fastest
/// process and the slowest alike. Doublings of the time are counted backwards: 0 is the latest.
class Envelope {
 public:
  struct Stretch {
    double end;
    std::vector<Interval> ranges;
    std::vector<double> last;
  };

  /// The first stretch ends at `first_end`.
  Envelope(std::span<const double> start, double first_end);

  void add(std::span<const double> state);
  /// Returns whether it completed another doubling.
  bool add(const Step& step);
  /// Takes in what a species did before the record began.
  void widen(std::size_t species, Interval range);

  /// Those that are complete and still kept; a large model keeps only the latest.
  [[nodiscard]] const std::deque<Stretch>& stretches() const { return stretches_; }
  [[nodiscard]] std::size_t doublings() const;
  [[nodiscard]] const std::vector<double>& state() const { return open_.last; }
  [[nodiscard]] Interval whole(std::size_t species) const { return whole_[species]; }
  /// The latest doubling runs on to the present.
  [[nodiscard]] Interval range(std::size_t species, std::size_t doubling) const;
  /// From the beginning of the doubling to its end.
  [[nodiscard]] double move(std::size_t species, std::size_t doubling) const;
  /// From when on the species stays within the band.
  [[nodiscard]] double time_within(std::size_t species, Interval band) const;
  /// By when it has first been this large; infinite if never.
  [[nodiscard]] double time_to_reach(std::size_t species, double magnitude) const;

 private:
  std::size_t per_doubling_;
  std::size_t most_kept_;
  std::size_t completed_ = 0;
  std::deque<Stretch> stretches_;
  Stretch open_;
  std::vector<Interval> whole_;
};

}  // namespace rxn
