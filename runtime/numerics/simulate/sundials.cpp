#include "runtime/numerics/simulate/sundials.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace rxn::sundials {
namespace {

/// The result may be an operand. Reading four before writing any lets the compiler use vector instructions anyway.
template <class Operation>
void set_each(N_Vector result, Operation operation) {
  const std::span<double> all = values(result);
  std::size_t i = 0;
  for (; i + 3 < all.size(); i += 4) {
    const double first = operation(i);
    const double second = operation(i + 1);
    const double third = operation(i + 2);
    all[i + 3] = operation(i + 3);
    all[i + 2] = third;
    all[i + 1] = second;
    all[i] = first;
  }
  for (; i < all.size(); ++i) all[i] = operation(i);
}

/// Several running sums hide the wait for each addition.
template <class Term>
double sum_over(N_Vector vector, Term term) {
  const std::size_t size = values(vector).size();
  std::array<double, 4> sums{};
  std::size_t i = 0;
  for (; i + 3 < size; i += 4)
    sums = {sums[0] + term(i), sums[1] + term(i + 1), sums[2] + term(i + 2), sums[3] + term(i + 3)};
  for (; i < size; ++i) sums[0] += term(i);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace

Owner<SUNContext> make_context() {
  SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
  check(SUNContext_Create(SUN_COMM_NULL, &context));
  Owner<SUNContext> owner = own(context);
  check(SUNContext_ClearErrHandlers(context));
  return owner;
#else
  check(SUNContext_Create(nullptr, &context));
  return own(context);
#endif
}

Owner<void*> make_bdf_integrator(SUNContext context) {
  Owner<void*> integrator = own(CVodeCreate(CV_BDF, context));
#if SUNDIALS_VERSION_MAJOR >= 7
  // Otherwise it warns on standard output of each step that does not move the time.
  check(CVodeSetMaxHnilWarns(integrator.get(), -1));
#else
  check(CVodeSetErrFile(integrator.get(), nullptr));
#endif
  return integrator;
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
