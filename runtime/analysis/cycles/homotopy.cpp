#include "runtime/analysis/cycles/homotopy.hpp"

#include "runtime/analysis/algebra/dense.hpp"
#include "runtime/analysis/cycles/cycle_path.hpp"
#include "runtime/analysis/cycles/refinement.hpp"

namespace rxn {
namespace {

/// f(u) − μ·P·(u − centre), where μ is the parameter and P projects onto the plane of one pair of eigenvalues.
class DampedField final : public Field {
 public:
  DampedField(const Field& base, std::vector<double> centre, Matrix<double> projection)
      : Field(base), centre_(std::move(centre)), projection_(std::move(projection)) {}

  void evaluate(double time, const double* point, double parameter) override {
    Field::evaluate(time, point, given_parameter());
    for (std::size_t i = 0; i < size(); ++i) {
      by_parameter[i] = 0;
      for (std::size_t j = 0; j < size(); ++j) {
        by_parameter[i] -= projection_[i][j] * (point[j] - centre_[j]);
        jacobian[i * size() + j] -= parameter * projection_[i][j];
      }
      rates[i] += parameter * by_parameter[i];
    }
  }

 private:
  std::vector<double> centre_;
  Matrix<double> projection_;
};

/// Follows the path until the damping passes through zero, unless it grows past `furthest` first.
std::optional<Loop> loop_without_damping(CyclePath path, double furthest) {
  constexpr int most_steps = 80;
  constexpr double longest_period = 6;
  const double first_period = path.here.loop.period();
  for (int count = 0; count < most_steps; ++count) {
    auto next = path.propose();
    if (!next || next->loop.parameter / furthest > 1 || next->loop.period() > longest_period * first_period) break;
    if (next->loop.parameter / furthest <= 0) {
      auto solved = path.at_value(0, next->loop);
      return solved ? std::optional(std::move(solved->loop)) : std::nullopt;
    }
    path.accept(std::move(*next));
  }
  return std::nullopt;
}

std::optional<Loop> loop_from_hopf_point(const PhaseSpace& space, DampedField& field, std::span<const double> centre,
                                         std::complex<double> eigenvalue) {
  constexpr double first_share = 1e-3, least_scale = 1e-3, furthest = 1.5;
  const double growth = eigenvalue.real();
  Collocation collocation(field, {space.sizes, std::max(2 * std::abs(growth), least_scale * eigenvalue.imag())},
                          space.budget);
  auto first = cycle_beside_hopf_point(collocation, centre, growth, eigenvalue.imag(), first_share);
  if (!first || first->loop.parameter / growth <= 0) return std::nullopt;
  return loop_without_damping({collocation, std::move(*first)}, furthest * growth);
}

}  // namespace

std::vector<FoundCycle> cycles_round_spiral(const PhaseSpace& space, const RestPoint& rest) {
  // A spiral that is further from neutral than this is far from any Hopf point too.
  const auto is_gentle = [](std::complex<double> each) {
    return each.real() != 0 && std::abs(each.real()) < each.imag() / 2;
  };
  if (!space.model.is_continuous || std::ranges::none_of(rest.eigenvalues, is_gentle)) return {};
  const Chart chart = chart_for(space.model, std::vector<Interval>(rest.point.begin(), rest.point.end()));
  const std::vector<double> centre = encoded(chart, rest.point);
  Field base = space.field(chart);
  base.evaluate(0, centre.data(), base.given_parameter());
  const auto eigen = dense::eigensystem(base.jacobian_matrix());
  const auto inverse = eigen ? dense::inverse(eigen->vectors) : std::nullopt;
  std::vector<FoundCycle> cycles;
  for (std::size_t pair = 0; inverse && pair < space.size(); ++pair) {
    if (!is_gentle(eigen->values[pair])) continue;
    Matrix<double> projection(space.size(), std::vector<double>(space.size()));
    for (std::size_t i = 0; i < space.size(); ++i) {
      for (std::size_t j = 0; j < space.size(); ++j) {
        for (const std::size_t k : {pair, pair + 1}) projection[i][j] += eigen->vectors[i][k] * (*inverse)[k][j];
      }
    }
    DampedField field(base, centre, std::move(projection));
    auto loop = loop_from_hopf_point(space, field, centre, eigen->values[pair]);
    if (!loop) continue;
    loop->parameter = base.given_parameter();
    if (auto found = refine(space, chart, std::move(*loop))) cycles.push_back(std::move(*found));
  }
  return cycles;
}

std::optional<FoundCycle> response_beyond_fold(const PhaseSpace& space, const FoundCycle& response) {
  if (!response.loop) return std::nullopt;
  std::vector<double> centre;
  Matrix<double> everywhere(space.size(), std::vector<double>(space.size()));
  for (const Interval range : response.loop->ranges()) {
    everywhere[centre.size()][centre.size()] = 1;
    centre.push_back(range.middle());
  }
  const Field base = space.field(response.chart);
  DampedField field(base, std::move(centre), std::move(everywhere));
  const double rate = 1 / response.period;
  Collocation collocation(field, {space.sizes, rate}, space.budget);
  Loop guess = *response.loop;
  guess.parameter = 0;
  auto first = collocation.solve(std::move(guess), nullptr, Collocation::patient);
  constexpr double furthest = 4;
  auto loop = first ? loop_without_damping({collocation, std::move(*first)}, furthest * rate) : std::nullopt;
  if (!loop) return std::nullopt;
  loop->parameter = base.given_parameter();
  return refine(space, response.chart, std::move(*loop));
}

}  // namespace rxn
