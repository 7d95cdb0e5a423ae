#pragma once

#include <array>
#include <span>
#include <vector>

namespace rxn {

/// A collocation method on [0, 1]: the polynomial through the values at 0 and at the stages must have the right slope
/// at each stage.
class Scheme {
 public:
  static constexpr std::size_t most_nodes = 5;
  /// One for the value at 0, and then one for each stage.
  using Weights = std::array<double, most_nodes>;

  /// Four stages, of order 8. It treats growth and decay alike, as a cycle of any stability needs.
  static const Scheme& gauss();
  /// Radau IIA with three or four stages, of order 5 or 7. It damps what decays faster than it can follow.
  static const Scheme& radau(std::size_t stages);

  [[nodiscard]] Weights value_at(double share) const;
  [[nodiscard]] Weights slope_at(double share) const;

  std::size_t stages;
  Weights nodes{};
  /// `slope_at` each node.
  std::array<Weights, most_nodes> slopes{};
  /// These give the value at 1, and the highest coefficient.
  Weights end{}, leading{};

 private:
  explicit Scheme(std::span<const double> stage_nodes);
};

/// Of Gauss's quadrature; zero for the node at 0.
constexpr Scheme::Weights gauss_weights{0, 0.17392742256872692869, 0.32607257743127307131, 0.32607257743127307131,
                                        0.17392742256872692869};

/// Solves in place, with partial pivoting. Each of the `size` rows has `width` entries: the matrix, and then the right
/// sides, which become the solutions.
void solve_in_place(double* rows, std::size_t size, std::size_t width);

/// Carries vectors along the variational equation dy/dt = J(t)·y, by Radau's method.
class Propagator {
 public:
  Propagator(std::size_t size, std::size_t stages, std::size_t vectors);

  /// `jacobian_at(share)` points to J, by rows, at that share of the step. The vectors are the columns of `frame`.
  template <class Jacobian>
  void advance(double step, Jacobian jacobian_at, std::span<double> frame) {
    for (std::size_t stage = 0; stage < scheme_.stages; ++stage)
      fill(stage, step, jacobian_at(scheme_.nodes[stage + 1]), frame);
    finish(frame);
  }
  /// Of one step without the Jacobians, in a Budget's units.
  [[nodiscard]] double cost() const;

 private:
  void fill(std::size_t stage, double step, const double* jacobian, std::span<const double> frame);
  void finish(std::span<double> frame);

  const Scheme& scheme_;
  std::size_t size_, vectors_, width_;
  std::vector<double> rows_;
};

/// Gram and Schmidt on the columns of a matrix that is held by rows. Fills the upper triangle of `triangle`, likewise.
void orthonormalise(std::span<double> frame, std::size_t columns, std::span<double> triangle);

}  // namespace rxn
