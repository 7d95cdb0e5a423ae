#include "runtime/analysis/cycles/shooting.hpp"

#include "runtime/analysis/algebra/dense.hpp"

namespace rxn {
namespace {

class Shooter {
 public:
  Shooter(const PhaseSpace& space, const Chart& chart, std::span<const double> point, double period)
      : space_(space), chart_(chart), point_(encoded(chart, point)), period_(period) {
    for (std::size_t i = 0; i < chart.size(); ++i)
      units_.push_back(chart[i] == Coding::plain ? space.sizes[i] + std::abs(point[i]) : 1);
  }

  std::optional<FoundCycle> converge() {
    constexpr int most_iterations = 12;
    constexpr double converged = 1e-7, longest_step = 0.5;
    bool is_close = false;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      Trajectory turn;
      const auto end = end_from(decoded(chart_, point_), &turn);
      const auto monodromy = end ? monodromy_matrix() : std::nullopt;
      const auto step = monodromy ? newton_step(*monodromy, *end, turn) : std::nullopt;
      if (!step) break;
      const double length = std::abs(std::ranges::max(*step, {}, [](double x) { return std::abs(x); }));
      if (is_close) return finished(turn, *monodromy);
      is_close = length < converged;
      const double share = std::min(1.0, longest_step / length);
      for (std::size_t i = 0; i < point_.size(); ++i)
        point_[i] += chart_[i] == Coding::absent ? 0 : share * (*step)[i] * units_[i];
      if (!space_.is_forced) period_ *= std::exp(share * step->back());
    }
    return std::nullopt;
  }

 private:
  std::optional<std::vector<double>> end_from(const std::vector<double>& point, Trajectory* turn = nullptr) const {
    constexpr double tolerance = 1e-11;
    if (!space_.model.allows(point, space_.parameters)) return std::nullopt;
    const RunResult result = space_.follow(point, 1, period_, tolerance, {}, turn);
    return result.status == RunStatus::ok ? std::optional(space_.model.point_of(result.state)) : std::nullopt;
  }

  /// In the chart and its units.
  [[nodiscard]] std::optional<Matrix<double>> monodromy_matrix() const {
    constexpr double push = 1e-5, few_invaders = 1e-14;
    Matrix<double> matrix(point_.size(), std::vector<double>(point_.size()));
    for (std::size_t j = 0; j < point_.size(); ++j) {
      const bool is_absent = chart_[j] == Coding::absent;
      std::array pushed{point_, point_};
      pushed[0][j] += is_absent ? few_invaders * space_.sizes[j] : push * units_[j];
      if (!is_absent) pushed[1][j] -= push * units_[j];
      if (!space_.model.allows(decoded(chart_, pushed[1]), space_.parameters)) pushed[1] = point_;
      const auto upper = end_from(decoded(chart_, pushed[0]));
      const auto lower = end_from(decoded(chart_, pushed[1]));
      if (!upper || !lower) return std::nullopt;
      for (std::size_t i = 0; i < point_.size(); ++i) {
        if (is_absent != (chart_[i] == Coding::absent)) continue;
        const double change =
            is_absent ? (*upper)[i] : encoded(chart_[i], (*upper)[i]) - encoded(chart_[i], (*lower)[i]);
        matrix[i][j] = change / units_[i] / (pushed[0][j] - pushed[1][j]) * units_[j];
      }
    }
    return matrix;
  }

  /// Of each coordinate, and then of the period's logarithm. An autonomous cycle's point moves across the flow.
  [[nodiscard]] std::optional<std::vector<double>> newton_step(Matrix<double> matrix, const std::vector<double>& end,
                                                               const Trajectory& turn) const {
    Field field = space_.field(chart_);
    field.evaluate(0, encoded(chart_, end).data(), field.given_parameter());
    std::vector<double> gaps;
    std::vector<double> across;
    for (std::size_t i = 0; i < point_.size(); ++i) {
      if (chart_[i] == Coding::absent && !turn.range(i).is_zero()) return std::nullopt;
      if (chart_[i] == Coding::absent) std::ranges::fill(matrix[i], 0);
      matrix[i][i] -= 1;
      const double gap = point_[i] - encoded(chart_[i], end[i]);
      gaps.push_back((space_.model.turns[i] > 0 ? std::remainder(gap, space_.model.turns[i]) : gap) / units_[i]);
      across.push_back(space_.is_forced ? 0 : field.rates[i] * period_ / units_[i]);
      matrix[i].push_back(space_.is_forced ? 1 : across.back());
    }
    across.push_back(space_.is_forced ? 1 : 0);
    matrix.push_back(std::move(across));
    gaps.push_back(0);
    return dense::solve(matrix, gaps);
  }

  [[nodiscard]] std::optional<FoundCycle> finished(const Trajectory& turn, const Matrix<double>& monodromy) const {
    std::vector<std::complex<double>> values = dense::eigenvalues(monodromy);
    if (values.empty()) return std::nullopt;
    constexpr double error_of_differences = 1e-5;
    double error = error_of_differences;
    if (!space_.is_forced) {
      const auto along = std::ranges::min_element(values, {}, [](auto each) { return std::abs(each - 1.0); });
      error += 10 * std::abs(*along - 1.0);
      values.erase(along);
    }
    FoundCycle found{cycle_along(turn, space_.model, space_.parameters), chart_, {}, decoded(chart_, point_)};
    found.multipliers = Multipliers::from_values(values, error);
    found.multipliers.smallest_known = 10 * error_of_differences;
    return found;
  }

  const PhaseSpace& space_;
  const Chart& chart_;
  std::vector<double> point_, units_;
  double period_;
};

}  // namespace

std::optional<FoundCycle> shoot(const PhaseSpace& space, const Chart& chart, std::span<const double> point,
                                double period) {
  return Shooter(space, chart, point, period).converge();
}

}  // namespace rxn
