#include <sunlinsol/sunlinsol_dense.h>

#include <algorithm>

#include "runtime/numerics/simulate/newton_matrix.hpp"
#include "runtime/numerics/simulate/step_rules.hpp"
#include "runtime/numerics/simulate/stepper.hpp"
#include "runtime/numerics/simulate/sundials.hpp"

namespace rxn {
namespace {

using sundials::check;
using sundials::own;
using sundials::Owner;
using sundials::values;

/// What a callback returns when its work has failed, so that a shorter step may do, and when it has thrown.
struct Codes {
  int failed = 1, threw = -1;
};

/// CVODE drives the steps and Newton's method. Its linear systems go to a NewtonMatrix.
class StiffStepper final : public Stepper {
 public:
  StiffStepper(const Problem& problem, std::unique_ptr<LinearSolver> solver)
      : problem_(problem),
        context_(sundials::make_context()),
        state_(sundials::make_vector(problem.size(), context_.get())),
        scratch_(own(N_VClone(state_.get()))),
        integrator_(sundials::make_bdf_integrator(context_.get())),
        matrix_(problem, std::move(solver)) {
    N_VConst(0, state_.get());
    check(CVodeInit(integrator_.get(), right_hand_side, 0, state_.get()));
    check(CVodeSetUserData(integrator_.get(), this));
    check(CVodeWFtolerances(integrator_.get(), error_weights));
    // CVODE's own limits, 7 and 10, are too few to shorten a long step down to a sharp turn.
    constexpr int most_rejections_in_a_row = 20;
    check(CVodeSetMaxErrTestFails(integrator_.get(), most_rejections_in_a_row));
    check(CVodeSetMaxConvFails(integrator_.get(), most_rejections_in_a_row));
    attach_linear_solver();
  }

  void restart(double time, std::span<const double> state) override {
    earlier_rejections_ = rejections();
    begin_ = end_ = time;
    problem_.extend(state, values(state_.get()));
    check(CVodeReInit(integrator_.get(), time, state_.get()));
    is_fresh_ = true;
  }

  bool advance(double limit) override {
    begin_ = end_;
    failed_species_.reset();
    previous_.assign(values(state_.get()).begin(), values(state_.get()).end());
    const double resolution = step_rules::bdf_time_resolution * std::abs(begin_);
    if (limit - begin_ <= resolution) {
      // CVODE refuses so short a step, and it changes nothing.
      restart(limit, species_in(previous_));
      return true;
    }
    if (std::exchange(is_fresh_, false)) check(CVodeSetInitStep(integrator_.get(), first_step(limit, resolution)));
    check(CVodeSetStopTime(integrator_.get(), limit));
    const int code = CVode(integrator_.get(), limit, state_.get(), &end_, CV_ONE_STEP);
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    // CVODE goes on with steps that move the time by a rounding unit or two, which is step-size underflow.
    constexpr double shortest_steps_in_resolution = 100;
    const bool advanced = end_ - begin_ > resolution / shortest_steps_in_resolution &&
                          std::ranges::all_of(state(), [](double x) { return std::isfinite(x); });
    if (code >= 0 && advanced) return true;
    // An initial step that CVODE refuses leaves no estimate of the errors.
    failed_species_ = code == CV_ILL_INPUT || code == CV_FIRST_RHSFUNC_ERR ? 0 : with_greatest_error();
    restart(begin_, species_in(previous_));
    return false;
  }

  void interpolate(double time, std::span<double> state) const override {
    if (time <= begin_ && time < end_) {
      std::copy_n(previous_.begin(), state.size(), state.begin());
      return;
    }
    const bool between = time < end_ && CVodeGetDky(integrator_.get(), time, 0, scratch_.get()) == CV_SUCCESS;
    std::copy_n(values((between ? scratch_ : state_).get()).begin(), state.size(), state.begin());
  }

  [[nodiscard]] double begin() const override { return begin_; }
  [[nodiscard]] double end() const override { return end_; }
  [[nodiscard]] std::span<const double> state() const override { return species_in(values(state_.get())); }
  [[nodiscard]] std::size_t rejections() const override {
    long too_inaccurate = 0;
    long unconverged = 0;
    check(CVodeGetNumErrTestFails(integrator_.get(), &too_inaccurate));
    check(CVodeGetNumNonlinSolvConvFails(integrator_.get(), &unconverged));
    return earlier_rejections_ + too_inaccurate + unconverged;
  }
  [[nodiscard]] std::size_t limiting_species() const override {
    return failed_species_ ? *failed_species_ : with_greatest_error();
  }

 private:
  [[nodiscard]] std::span<const double> species_in(std::span<const double> extended) const {
    return extended.first(problem_.species());
  }

  [[nodiscard]] std::size_t with_greatest_error() const {
    check(CVodeGetEstLocalErrors(integrator_.get(), scratch_.get()));
    const std::span<double> errors = values(scratch_.get()).first(problem_.species());
    for (std::size_t i = 0; i < errors.size(); ++i)
      errors[i] = std::abs(errors[i]) / problem_.scale.allowed(i, std::abs(state()[i]));
    return std::ranges::max_element(errors) - errors.begin();
  }

  static StiffStepper& self(void* data) { return *static_cast<StiffStepper*>(data); }

  /// CVODE's own choice fails where a floor is next to nothing.
  double first_step(double limit, double resolution) {
    const std::span<double> rates = values(scratch_.get()).first(problem_.species());
    problem_.rates.evaluate(begin_, state(), rates);
    // The first step is of order one, so it must be short even where nothing moves yet.
    constexpr double fewest_steps = 1000;
    double step = (limit - begin_) / fewest_steps;
    for (std::size_t i = 0; i < rates.size(); ++i) {
      const double size = problem_.scale.allowed(i, std::abs(state()[i])) / std::sqrt(problem_.scale.relative());
      if (rates[i] != 0) step = std::min(step, size / std::abs(rates[i]));
    }
    return std::max({step, resolution / 2, step_rules::shortest_first_step});
  }

  /// No exception may cross CVODE's C frames.
  template <class Work>
  int guarded(Work work, Codes codes = {}) noexcept {
    try {
      return work() ? 0 : codes.failed;
    } catch (...) {
      failure_ = std::current_exception();
      return codes.threw;
    }
  }

  static int right_hand_side(double time, N_Vector state, N_Vector rates, void* data) {
    return self(data).guarded([&] {
      self(data).problem_.evaluate(time, values(state), values(rates));
      return std::ranges::all_of(values(rates), [](double rate) { return std::isfinite(rate); });
    });
  }

  static int error_weights(N_Vector state, N_Vector weights, void* data) {
    const Problem& problem = self(data).problem_;
    const std::span<const double> x = values(state);
    const std::size_t species = problem.species();
    // Sensitivities must not dilute the mean of the species' errors.
    const double undiluted = std::sqrt(static_cast<double>(x.size()) / static_cast<double>(species));
    for (std::size_t i = 0; i < species; ++i)
      values(weights)[i] = undiluted / problem.scale.unit_in_mean(i, std::abs(x[i]));
    for (std::size_t first = species; first < x.size(); first += species) {
      for (std::size_t i = 0; i < species; ++i)
        values(weights)[first + i] = 1 / problem.allowed_in_sensitivity(i, x[i], x[first + i]);
    }
    return 0;
  }

  static int set_up_matrix(double time, N_Vector state, N_Vector /*rates*/, SUNMatrix /*matrix*/, int may_reuse,
                           int* is_current, double gamma, void* data, N_Vector /*work*/, N_Vector /*work*/,
                           N_Vector /*work*/) {
    return self(data).guarded([&] {
      *is_current = may_reuse == 0 ? 1 : 0;
      if (may_reuse == 0) self(data).matrix_.update_jacobian(time, self(data).species_in(values(state)));
      return self(data).matrix_.factor(gamma, values(state));
    });
  }

  static int solve(SUNLinearSolver solver, SUNMatrix /*matrix*/, N_Vector solution, N_Vector right_side,
                   double /*tolerance*/) {
    std::ranges::copy(values(right_side), values(solution).begin());
    // From a linear solver, CVODE takes any code that it does not know for success.
    return self(solver->content)
        .guarded([&] { return self(solver->content).matrix_.solve(values(solution)); },
                 {SUNLS_CONV_FAIL, sundials::failed_for_good});
  }

  void attach_linear_solver() {
    solver_ = own(SUNLinSolNewEmpty(context_.get()));
    solver_->content = this;
    solver_->ops->gettype = [](SUNLinearSolver) { return SUNLINEARSOLVER_DIRECT; };
    solver_->ops->solve = solve;
    solver_->ops->free = [](SUNLinearSolver solver) {
      SUNLinSolFreeEmpty(solver);
      return 0;
    };
    // CVODE wants a matrix for a direct solver, but only passes it on.
    placeholder_ = own(SUNDenseMatrix(1, 1, context_.get()));
    check(CVodeSetLinearSolver(integrator_.get(), solver_.get(), placeholder_.get()));
    check(CVodeSetLinSysFn(integrator_.get(), set_up_matrix));
  }

  Problem problem_;
  Owner<SUNContext> context_;
  Owner<N_Vector> state_, scratch_;
  Owner<SUNMatrix> placeholder_;
  Owner<SUNLinearSolver> solver_;
  Owner<void*> integrator_;
  NewtonMatrix matrix_;
  std::vector<double> previous_;
  std::exception_ptr failure_;
  std::optional<std::size_t> failed_species_;
  double begin_ = 0;
  double end_ = 0;
  std::size_t earlier_rejections_ = 0;
  bool is_fresh_ = true;
};

}  // namespace

std::unique_ptr<Stepper> make_stiff_stepper(const Problem& problem, std::unique_ptr<LinearSolver> solver) {
  return std::make_unique<StiffStepper>(problem, std::move(solver));
}

}  // namespace rxn
