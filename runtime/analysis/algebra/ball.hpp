#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <vector>

#include "lang/symbolic/interval.hpp"

namespace rxn {

/// A complex number with a proved error bound, at any precision. A real one has an imaginary part of exactly zero.
/// What is undefined becomes a ball that holds everything.
class Ball {
 public:
  struct Data;

  Ball(const Rational& value, long precision);
  Ball(std::complex<double> value, long precision);
  Ball(std::shared_ptr<const Data> data, long precision) : data_(std::move(data)), precision_(precision) {}
  static Ball pi(long precision);

  [[nodiscard]] const Data& data() const { return *data_; }
  /// The bits that operations on it keep.
  [[nodiscard]] long precision() const { return precision_; }
  [[nodiscard]] bool is_finite() const;
  /// Exactly, with no error.
  [[nodiscard]] bool is_zero() const;
  [[nodiscard]] bool may_be_zero() const;
  [[nodiscard]] bool is_real() const;
  /// Of the real part; 0 if that is zero or may be.
  [[nodiscard]] int sign() const;
  /// Whether it is exact, or known to this many leading bits.
  [[nodiscard]] bool is_accurate(long bits) const;
  [[nodiscard]] bool overlaps(const Ball& other) const;
  [[nodiscard]] std::complex<double> middle() const;
  /// Rational bounds on the real part of a finite ball.
  [[nodiscard]] std::pair<Rational, Rational> bounds() const;

  /// Doubles that bound the real part.
  [[nodiscard]] Interval range() const;
  [[nodiscard]] bool has_inside(const Ball& other) const;

  /// Without the error bound.
  [[nodiscard]] Ball centre() const;
  /// With the size of `error` added to the real part's bound.
  [[nodiscard]] Ball widened(const Ball& error) const;
  [[nodiscard]] Ball real() const;
  [[nodiscard]] Ball conjugate() const;
  [[nodiscard]] Ball inverse() const;
  [[nodiscard]] Ball pow(long exponent) const;
  [[nodiscard]] Ball pow(const Ball& exponent) const;
  /// Only smooth functions of one argument give a finite result.
  [[nodiscard]] Ball apply(Function function) const;

  Ball operator+(const Ball& other) const;
  Ball operator-(const Ball& other) const;
  Ball operator*(const Ball& other) const;
  Ball operator-() const;

 private:
  std::shared_ptr<const Data> data_;
  long precision_;
};

/// The roots of a real polynomial without repeated roots, whose constant term comes first. Each real root is marked
/// as real. Nothing if the precision is too low to tell that, or to tell the roots apart.
std::optional<std::vector<Ball>> isolate_roots(const std::vector<Ball>& coefficients);

}  // namespace rxn
