#include "runtime/analysis/stability/nonlinear_terms.hpp"

#include <numeric>

#include "runtime/analysis/algebra/matrices.hpp"
#include "runtime/analysis/algebra/series.hpp"

namespace rxn {
namespace {

double pivot_quality(const Algebraic& entry) { return entry.is_zero() ? 0 : 1; }
double pivot_quality(const Ball& entry) { return entry.may_be_zero() ? 0 : std::abs(entry.middle()); }

/// A vector that spans the null space of a matrix whose rank is known to be one less than its number of columns.
template <class Base, class Number = typename Base::Number>
std::vector<Number> null_vector(Matrix<Number> matrix) {
  std::vector<std::size_t> columns(matrix[0].size());
  std::iota(columns.begin(), columns.end(), 0);
  const std::size_t rank = columns.size() - 1;
  for (std::size_t step = 0; step < rank; ++step) {
    std::tuple<double, std::size_t, std::size_t> best{0, step, step};
    for (std::size_t i = step; i < matrix.size(); ++i) {
      for (std::size_t j = step; j <= rank; ++j) best = std::max(best, {pivot_quality(matrix[i][columns[j]]), i, j});
    }
    if (std::get<0>(best) == 0) throw std::domain_error("singular");
    std::swap(matrix[step], matrix[std::get<1>(best)]);
    std::swap(columns[step], columns[std::get<2>(best)]);
    const Number scale = matrix[step][columns[step]].inverse();
    for (Number& entry : matrix[step]) entry = entry * scale;
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      const Number factor = matrix[i][columns[step]];
      for (std::size_t j = step; j <= rank && i != step; ++j)
        matrix[i][columns[j]] = matrix[i][columns[j]] - factor * matrix[step][columns[j]];
    }
  }
  std::vector<Number> vector(columns.size(), Base::number(1));
  for (std::size_t step = 0; step < rank; ++step) vector[columns[step]] = -matrix[step][columns[rank]];
  return vector;
}

template <class Base, class Number = typename Base::Number>
std::vector<Number> solve(Matrix<Number> matrix, const std::vector<Number>& right_side) {
  for (std::size_t i = 0; i < matrix.size(); ++i) matrix[i].push_back(-right_side[i]);
  std::vector<Number> solution = null_vector<Base>(std::move(matrix));
  const Number scale = solution.back().inverse();
  solution.pop_back();
  for (Number& entry : solution) entry = entry * scale;
  return solution;
}

template <class Number>
Matrix<Number> transpose(Matrix<Number> matrix) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) std::swap(matrix[i][j], matrix[j][i]);
  }
  return matrix;
}

template <class Number>
Number dot(const std::vector<Number>& a, const std::vector<Number>& b) {
  return std::inner_product(a.begin() + 1, a.end(), b.begin() + 1, a[0] * b[0]);
}

/// The coefficient of sᵏ in each function on the curve state + Σ sʲ⁺¹·path[j], where the path is in coordinates.
template <class Base, class Number = typename Base::Number>
std::vector<Number> along(const Coordinates& coordinates, std::span<const Expr> functions,
                          const std::vector<Number>& state, const Matrix<Number>& path, std::size_t order) {
  SeriesArithmetic<Base> arithmetic{{}, order + 1};
  std::vector<Series<Number>> curve;
  for (const Number& value : state) curve.push_back(arithmetic.constant(value));
  for (std::size_t j = 0; j < path.size(); ++j) {
    for (std::size_t c = 0; c < coordinates.directions.size(); ++c) {
      for (const auto& [species, weight] : coordinates.directions[c]) {
        curve[species].terms[j + 1] = curve[species].terms[j + 1] + Base::number(weight.value()) * path[j][c];
      }
    }
  }
  arithmetic.curve = curve;
  std::vector<Number> coefficients;
  for (const Expr& function : functions) coefficients.push_back(evaluate_in(arithmetic, function).terms[order]);
  return coefficients;
}

std::vector<Expr> independent_rates(const Coordinates& coordinates, std::span<const Expr> rates) {
  std::vector<Expr> chosen;
  for (const std::size_t species : coordinates.independent) chosen.push_back(rates[species]);
  return chosen;
}

/// a·u + b·v
std::vector<Ball> mix(const Rational& a, std::vector<Ball> u, const Rational& b, const std::vector<Ball>& v) {
  for (std::size_t i = 0; i < u.size(); ++i) u[i] = BallArithmetic::number(a) * u[i] + BallArithmetic::number(b) * v[i];
  return u;
}

std::vector<Ball> conjugate(std::vector<Ball> vector) {
  for (Ball& entry : vector) entry = entry.conjugate();
  return vector;
}

bool is_definite(Matrix<Ball> matrix) {
  const int sign = matrix[0][0].sign();
  for (std::size_t step = 0; step < matrix.size(); ++step) {
    if (sign == 0 || matrix[step][step].sign() != sign) return false;
    for (std::size_t i = step + 1; i < matrix.size(); ++i) {
      const Ball factor = matrix[i][step] * matrix[step][step].inverse();
      for (std::size_t j = step; j < matrix.size(); ++j) matrix[i][j] = matrix[i][j] - factor * matrix[step][j];
    }
  }
  return true;
}

/// The curve on which the flow is along the eigenvector of a zero eigenvalue, one order after another. It has the same
/// leading term as the centre manifold.
template <class Base, class Number = typename Base::Number>
class SlowCurve {
 public:
  SlowCurve(const Dynamics& dynamics, std::span<const Expr> rates, const std::vector<Number>& state,
            const Matrix<Number>& jacobian)
      : dynamics_(dynamics),
        rates_(independent_rates(dynamics.coordinates, rates)),
        state_(state),
        left_(null_vector<Base>(transpose(jacobian))),
        regular_(jacobian),
        path_{null_vector<Base>(jacobian)} {
    for (std::size_t i = 0; i < regular_.size(); ++i) {
      for (std::size_t j = 0; j < regular_.size(); ++j) regular_[i][j] = path_[0][i] * left_[j] - regular_[i][j];
    }
  }

  /// The coefficient of s² in ds/dt, then that of s³, and so on.
  Number next_term() {
    if (!push_.empty()) path_.push_back(solve<Base>(regular_, push_));
    push_ = along<Base>(dynamics_.coordinates, rates_, state_, path_, path_.size() + 1);
    return dot(left_, push_) * dot(left_, path_[0]).inverse();
  }

  [[nodiscard]] std::vector<Number> direction() const {
    std::vector<Expr> species;
    for (const Quantity& each : dynamics_.model.species) species.push_back(each.symbol);
    return along<Base>(dynamics_.coordinates, species, state_, {path_[0]}, 1);
  }

 private:
  const Dynamics& dynamics_;
  std::vector<Expr> rates_;
  const std::vector<Number>& state_;
  std::vector<Number> left_, push_;
  Matrix<Number> regular_, path_;
};

}  // namespace

std::optional<SlowFlow> slow_flow(const Dynamics& dynamics, const std::vector<Algebraic>& state,
                                  const Matrix<Algebraic>& jacobian) {
  SlowCurve<ExactArithmetic> curve(dynamics, dynamics.rounded_rates, state, jacobian);
  constexpr std::size_t highest_order = 12;
  for (std::size_t order = 2; order <= highest_order; ++order) {
    SlowFlow flow{order, curve.next_term().sign(), {}};
    if (flow.sign == 0) continue;
    for (const Algebraic& part : curve.direction()) flow.direction.push_back(part.sign());
    return flow;
  }
  return std::nullopt;
}

SlowTerms slow_terms(const Dynamics& dynamics, const std::vector<Ball>& state) {
  SlowCurve<BallArithmetic> curve(dynamics, dynamics.rates, state, evaluate_in_balls(dynamics.jacobian, state));
  SlowTerms terms{curve.next_term().middle().real(), curve.next_term().middle().real(), {}};
  for (const Ball& part : curve.direction()) terms.direction.push_back(part.middle().real());
  return terms;
}

Oscillation::Oscillation(const Coordinates& coordinates, std::span<const Expr> rates, std::vector<Ball> state,
                         Matrix<Ball> jacobian, const Ball& frequency)
    : coordinates_(coordinates),
      rates_(independent_rates(coordinates, rates)),
      state_(std::move(state)),
      jacobian_(std::move(jacobian)),
      eigenvalue_(frequency * Ball(std::complex<double>(0, 1), BallArithmetic::precision)) {}

Matrix<Ball> Oscillation::shifted(const Ball& shift, bool transposed) const {
  Matrix<Ball> matrix = transposed ? transpose(jacobian_) : jacobian_;
  for (std::size_t i = 0; i < matrix.size(); ++i) matrix[i][i] = matrix[i][i] - shift;
  return matrix;
}

Oscillation::Vector Oscillation::eigenvector(bool left) const {
  return null_vector<BallArithmetic>(shifted(eigenvalue_, left));
}

Oscillation::Vector Oscillation::coefficient(std::span<const Expr> functions, const Vector& direction,
                                             std::size_t order) const {
  return along<BallArithmetic>(coordinates_, functions, state_, {direction}, order);
}

Oscillation::Vector Oscillation::second_derivative(std::span<const Expr> functions, const Vector& u,
                                                   const Vector& v) const {
  return mix({1, 2}, coefficient(functions, mix(1, u, 1, v), 2), {-1, 2}, coefficient(functions, mix(1, u, -1, v), 2));
}

// Re p·[C(q, q, q̄) − 2·B(q, A⁻¹·B(q, q̄)) − B(q̄, (A − 2iω)⁻¹·B(q, q))], where A·q = iω·q, p·A = iω·p and p·q = 1,
// and B and C are the second and third derivatives.
Ball Oscillation::lyapunov_coefficient() const {
  const Vector q = eigenvector(false);
  const Vector p = eigenvector(true);
  const Vector q_bar = conjugate(q);
  const Vector odd_part =
      mix(1, coefficient(rates_, mix(1, q, 1, q_bar), 3), -1, coefficient(rates_, mix(1, q, -1, q_bar), 3));
  const Vector cubic = mix(1, odd_part, -2, coefficient(rates_, q_bar, 3));
  const Vector mean_shift = solve<BallArithmetic>(jacobian_, second_derivative(rates_, q, q_bar));
  const Vector overtone = solve<BallArithmetic>(shifted(eigenvalue_ + eigenvalue_), second_derivative(rates_, q, q));
  const Vector total = mix(
      1, cubic, 1, mix(-2, second_derivative(rates_, q, mean_shift), -1, second_derivative(rates_, q_bar, overtone)));
  return (dot(p, total) * dot(p, q).inverse()).real();
}

bool Oscillation::is_held_by(const Expr& integral) const {
  const Vector q = eigenvector(false);
  return second_derivative({&integral, 1}, q, conjugate(q))[0].sign() != 0;
}

bool Oscillation::is_extremum_of(const std::vector<Expr>& integrals) const {
  const Vector zero(jacobian_.size(), BallArithmetic::number(0));
  Matrix<Ball> axes(zero.size(), zero);
  for (std::size_t i = 0; i < axes.size(); ++i) axes[i][i] = BallArithmetic::number(1);
  Matrix<Ball> combined(zero.size(), zero);
  for (const Expr& integral : integrals) {
    Matrix<Ball> hessian(zero.size());
    Ball trace = zero[0];
    for (std::size_t i = 0; i < axes.size(); ++i) {
      for (const Vector& axis : axes) hessian[i].push_back(second_derivative({&integral, 1}, axes[i], axis)[0]);
      trace = trace + hessian[i][i];
    }
    if (is_definite(hessian)) return true;
    for (std::size_t i = 0; i < axes.size() && trace.sign() != 0; ++i)
      combined[i] = mix(1, combined[i], trace.sign(), hessian[i]);
  }
  return is_definite(combined);
}

}  // namespace rxn
