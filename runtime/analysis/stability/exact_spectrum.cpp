#include "runtime/analysis/algebra/matrices.hpp"
#include "runtime/analysis/stability/spectrum.hpp"

namespace rxn {
namespace {

/// The constant term comes first, and the last is not zero.
using Coefficients = std::vector<Algebraic>;

/// Leaves the remainder in `dividend`, and gives the quotient.
Coefficients divide(Coefficients& dividend, const Coefficients& divisor) {
  const Algebraic scale = divisor.back().inverse();
  Coefficients quotient(dividend.size() - std::min(dividend.size(), divisor.size() - 1));
  for (std::size_t k = quotient.size(); k-- > 0;) {
    quotient[k] = dividend[k + divisor.size() - 1] * scale;
    for (std::size_t i = 0; i < divisor.size(); ++i) dividend[k + i] = dividend[k + i] - quotient[k] * divisor[i];
  }
  while (!dividend.empty() && dividend.back().is_zero()) dividend.pop_back();
  return quotient;
}

Coefficients gcd(Coefficients a, Coefficients b) {
  while (!b.empty()) {
    divide(a, b);
    std::swap(a, b);
  }
  return a;
}

template <class Accept>
std::optional<std::vector<Ball>> roots_at(const Coefficients& polynomial, long bits, Accept accept) {
  std::vector<Ball> coefficients;
  for (const Algebraic& coefficient : polynomial) coefficients.push_back(coefficient.enclose(bits));
  auto roots = isolate_roots(coefficients);
  constexpr long double_bits = 56;
  const auto is_good = [&](const Ball& root) { return root.is_accurate(double_bits) && accept(root); };
  return roots && std::ranges::all_of(*roots, is_good) ? roots : std::nullopt;
}

class RootCounter {
 public:
  RootCounter(Spectrum& spectrum, Budget& budget) : spectrum_(spectrum), budget_(budget) {}

  void add_roots(Coefficients polynomial) {
    for (; polynomial.front().is_zero(); ++spectrum_.zero) {
      polynomial.erase(polynomial.begin());
      spectrum_.values.emplace_back();
    }
    if (const auto roots = roots_at(polynomial, first_bits, is_off_axis)) return add_off_axis(*roots);
    // Each round takes off one copy of every root.
    while (polynomial.size() > 1) {
      Coefficients slope;
      for (std::size_t k = 1; k < polynomial.size(); ++k)
        slope.push_back(polynomial[k] * Rational(static_cast<long>(k)));
      Coefficients repeated = gcd(polynomial, slope);
      add_simple_roots(divide(polynomial, repeated));
      polynomial = std::move(repeated);
    }
  }

 private:
  static constexpr long first_bits = 100;
  static bool is_off_axis(const Ball& root) { return root.sign() != 0; }

  template <class Accept>
  std::vector<Ball> refined_roots(const Coefficients& polynomial, Accept accept) {
    for (long bits = first_bits;; bits *= 2) {
      budget_.spend(static_cast<double>(polynomial.size() * polynomial.size() * bits * bits) / 10);
      if (auto roots = roots_at(polynomial, bits, accept)) return std::move(*roots);
    }
  }

  /// A root on the imaginary axis comes with its negative. Those that do are the roots of a polynomial in λ².
  void add_simple_roots(Coefficients polynomial) {
    Coefficients mirrored = polynomial;
    for (std::size_t k = 1; k < mirrored.size(); k += 2) mirrored[k] = -mirrored[k];
    const Coefficients paired = gcd(polynomial, mirrored);
    add_off_axis(refined_roots(divide(polynomial, paired), is_off_axis));
    Coefficients in_square;
    for (std::size_t k = 0; k < paired.size(); k += 2) in_square.push_back(paired[k]);
    for (const Ball& square : refined_roots(in_square, [](const Ball&) { return true; })) {
      const Ball half(Rational(1, 2), square.precision());
      if (square.is_real() && square.sign() < 0) {
        const double frequency = spectrum_.frequencies.emplace_back((-square).pow(half)).middle().real();
        spectrum_.values.insert(spectrum_.values.end(), {{0, frequency}, {0, -frequency}});
      } else {
        const std::complex<double> root = square.pow(half).middle();
        spectrum_.values.insert(spectrum_.values.end(), {root, -root});
        ++spectrum_.growing;
        ++spectrum_.decaying;
      }
    }
  }

  void add_off_axis(const std::vector<Ball>& roots) {
    for (const Ball& root : roots) {
      spectrum_.values.push_back(root.middle());
      ++(root.sign() > 0 ? spectrum_.growing : spectrum_.decaying);
    }
  }

  Spectrum& spectrum_;
  Budget& budget_;
};

}  // namespace

void Spectrum::sort() {
  // The two of a pair are made exact mirror images, so that they sort side by side.
  std::erase_if(values, [](std::complex<double> value) { return value.imag() < 0; });
  std::ranges::sort(values, std::greater(),
                    [](std::complex<double> value) { return std::pair(value.real(), value.imag()); });
  for (const std::complex<double> value : std::exchange(values, {})) {
    values.emplace_back(value.real() + 0.0, value.imag() + 0.0);
    if (value.imag() > 0) values.push_back(std::conj(values.back()));
  }
}

Spectrum exact_spectrum(const Matrix<Algebraic>& matrix, Budget& budget) {
  Spectrum spectrum;
  for (const Matrix<Algebraic>& block : diagonal_blocks(matrix)) {
    budget.spend(30 * std::pow(static_cast<double>(block.size()), 4));
    RootCounter(spectrum, budget).add_roots(characteristic_polynomial(block, [](const Rational& value) {
      return Algebraic(value);
    }));
  }
  spectrum.sort();
  return spectrum;
}

}  // namespace rxn
