#pragma once

#include <cmath>
#include <memory>

#include "lang/symbolic/flint_faults.hpp"
#include "runtime/analysis/algebra/algebraic.hpp"
#include "runtime/analysis/algebra/ball.hpp"
#include "runtime/analysis/algebra/polynomial.hpp"

// These define macros, so they come last, and only this folder's sources include this header.
#include "lang/symbolic/flint_headers.hpp"

namespace rxn {

/// Owns one of FLINT's C structs.
template <class Struct, void (*Init)(Struct*), void (*Clear)(Struct*)>
class Flint {
 public:
  Flint() { Init(&value_); }
  Flint(Flint&& other) noexcept : Flint() { std::swap(value_, other.value_); }
  Flint& operator=(Flint&& other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Flint() {
    if (!flint_has_failed()) Clear(&value_);
  }

  operator Struct*() { return &value_; }              // NOLINT(google-explicit-constructor)
  operator const Struct*() const { return &value_; }  // NOLINT(google-explicit-constructor)
  Struct* operator->() { return &value_; }
  const Struct* operator->() const { return &value_; }

 private:
  Struct value_{};
};

// FLINT's own init and clear functions are static in some versions, and so cannot be template arguments here.
namespace lifetime {
inline void init(fmpq* x) { fmpq_init(x); }
inline void clear(fmpq* x) { fmpq_clear(x); }
inline void init(fmpq_poly_struct* x) { fmpq_poly_init(x); }
inline void clear(fmpq_poly_struct* x) { fmpq_poly_clear(x); }
inline void init(fmpz_poly_struct* x) { fmpz_poly_init(x); }
inline void clear(fmpz_poly_struct* x) { fmpz_poly_clear(x); }
inline void init(fmpz_poly_factor_struct* x) { fmpz_poly_factor_init(x); }
inline void clear(fmpz_poly_factor_struct* x) { fmpz_poly_factor_clear(x); }
inline void init(acb_struct* x) { acb_init(x); }
inline void clear(acb_struct* x) { acb_clear(x); }
inline void init(acb_poly_struct* x) { acb_poly_init(x); }
inline void clear(acb_poly_struct* x) { acb_poly_clear(x); }
inline void init(arf_struct* x) { arf_init(x); }
inline void clear(arf_struct* x) { arf_clear(x); }
}  // namespace lifetime

template <class Struct>
using Owned = Flint<Struct, lifetime::init, lifetime::clear>;
using Univariate = Owned<fmpq_poly_struct>;

/// Shares the rational's storage; only for reading.
inline fmpq view(const Rational& value) { return {*value.flint_numerator(), *value.flint_denominator()}; }
inline Rational to_rational(const fmpq* value) { return Rational::from_flint(&value->num, &value->den); }

/// The cost of multiplying two numbers of this length.
inline double product_cost(double bits) { return 1 + std::pow(std::abs(bits) / 256, 1.5); }

struct Ring::Context {
  fmpq_mpoly_ctx_t flint;
};

struct Polynomial::Data {
  explicit Data(std::shared_ptr<const Ring> owner) : ring(std::move(owner)) { fmpq_mpoly_init(flint, context()); }
  Data(const Data&) = delete;
  Data& operator=(const Data&) = delete;
  ~Data() {
    if (is_whole || !flint_has_failed()) fmpq_mpoly_clear(flint, context());
  }
  [[nodiscard]] const fmpq_mpoly_ctx_struct* context() const { return ring->context().flint; }

  std::shared_ptr<const Ring> ring;
  fmpq_mpoly_t flint;
  /// FLINT has done with writing it.
  bool is_whole = false;
  mutable std::vector<long> degrees;
};

struct Ball::Data {
  Owned<acb_struct> flint;
};

/// Room for the roots of a polynomial.
class BallVector {
 public:
  explicit BallVector(long size) : size_(size), balls_(_acb_vec_init(size)) {}
  BallVector(const BallVector&) = delete;
  BallVector& operator=(const BallVector&) = delete;
  ~BallVector() {
    if (!flint_has_failed()) _acb_vec_clear(balls_, size_);
  }

  [[nodiscard]] acb_ptr data() const { return balls_; }
  [[nodiscard]] Ball at(long i, long precision) const {
    auto data = std::make_shared<Ball::Data>();
    acb_set(data->flint, balls_ + i);
    return {std::move(data), precision};
  }

 private:
  long size_;
  acb_ptr balls_;
};

/// Q(α), where α is a real root of an irreducible polynomial.
struct NumberField {
  /// Shared by the fields of all the polynomial's roots.
  struct Minimal {
    Owned<fmpz_poly_struct> integral;
    Univariate rational;
    std::shared_ptr<Budget> budget;
    /// The real roots in ascending order, to the best precision asked for so far.
    std::vector<Ball> roots;
    long precision = 0;

    void refine(long wanted);
  };

  std::shared_ptr<Minimal> minimal;
  std::size_t root;
};

struct Algebraic::Data {
  /// Null for a rational number.
  std::shared_ptr<const NumberField> field;
  /// A polynomial in α, of lower degree than the minimal one.
  Univariate value;
};

/// For each real root α of `polynomial`, the `coordinates` at α.
std::vector<std::vector<Algebraic>> points_at_real_roots(const Univariate& polynomial,
                                                         const std::vector<Univariate>& coordinates,
                                                         const std::shared_ptr<Budget>& budget);

}  // namespace rxn
