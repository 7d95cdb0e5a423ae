#include "runtime/simulate/sundials.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rxn::sundials {
namespace {

template <class Operation>
void set_each(N_Vector result, Operation operation) {
  const std::span<double> all = values(result);
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = operation(i);
}

/// Two running sums halve the wait for each addition.
template <class Term>
double sum_over(N_Vector vector, Term term) {
  const std::size_t size = values(vector).size();
  double even = size % 2 == 1 ? term(size - 1) : 0;
  double odd = 0;
  for (std::size_t i = 0; i + 1 < size; i += 2) {
    even += term(i);
    odd += term(i + 1);
  }
  return even + odd;
}

}  // namespace

Owner<SUNContext> make_context() {
  SUNContext context = nullptr;
  check(SUNContext_Create({}, &context));
  return own(context);
}

Owner<N_Vector> make_vector(std::size_t size, SUNContext context) {
  Owner<N_Vector> vector = own(N_VNew_Serial(static_cast<sunindextype>(size), context));
  // Debian builds SUNDIALS without optimisation, so the loops that matter are our own. Clones inherit them.
  N_Vector_Ops operations = vector->ops;
  operations->nvconst = [](double value, N_Vector z) { std::ranges::fill(values(z), value); };
  operations->nvscale = [](double a, N_Vector x, N_Vector z) {
    set_each(z, [a, xs = values(x)](std::size_t i) { return a * xs[i]; });
  };
  operations->nvlinearsum = [](double a, N_Vector x, double b, N_Vector y, N_Vector z) {
    set_each(z, [a, b, xs = values(x), ys = values(y)](std::size_t i) { return a * xs[i] + b * ys[i]; });
  };
  operations->nvdotprod = [](N_Vector x, N_Vector y) {
    return sum_over(x, [xs = values(x), ys = values(y)](std::size_t i) { return xs[i] * ys[i]; });
  };
  operations->nvwrmsnorm = [](N_Vector x, N_Vector weights) {
    const double squares =
        sum_over(x, [xs = values(x), ws = values(weights)](std::size_t i) { return xs[i] * ws[i] * (xs[i] * ws[i]); });
    return std::sqrt(squares / static_cast<double>(values(x).size()));
  };
  return vector;
}

}  // namespace rxn::sundials
