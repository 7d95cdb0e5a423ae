#include "runtime/analysis/fit/lane_predictor.hpp"

namespace rxn {
namespace {

LaneSolver rough_solver(const Predictor& predictor, std::span<const double> typical, LaneSolver::Method method) {
  // One slow lane holds up all, and a point that needs more steps between two measurements is a poor start.
  constexpr double tolerance = 1e-3, most_steps = 25;
  const Inputs::Point inputs = predictor.setups.front().during.at(typical, {});
  const double floor = tolerance * predictor.negligible_size(inputs.start);
  return {predictor.kernel, method, {}, {tolerance, floor > 0 ? floor : tolerance * tolerance}, most_steps};
}

}  // namespace

bool LanePredictor::suits(const Predictor& predictor) {
  // Each time starts the lanes afresh.
  constexpr std::size_t most_measurements = 200;
  return LaneSolver::suits(predictor.kernel) && predictor.setups.size() == 1 && !predictor.setups.front().before &&
         predictor.measurements.size() <= most_measurements && std::isfinite(predictor.measurements.back().time);
}

LanePredictor::LanePredictor(const Predictor& predictor, std::span<const double> typical)
    : predictor_(predictor),
      explicit_(rough_solver(predictor, typical, LaneSolver::Method::explicit_steps)),
      implicit_(rough_solver(predictor, typical, LaneSolver::Method::rosenbrock)) {}

std::vector<Prediction> LanePredictor::predict(const std::vector<std::vector<double>>& points,
                                               const Stage& stage) const {
  std::vector<Job> jobs;
  for (const std::vector<double>& point : points) {
    Inputs::Point inputs = predictor_.setups.front().during.at(point, {});
    jobs.push_back({std::move(inputs.parameters), std::move(inputs.start), 0, Job::Outcome::done});
  }
  std::vector<Prediction> predictions(jobs.size());
  const std::vector<Measurement>& measurements = predictor_.measurements;
  double time = 0;
  for (const Measurement& measured : measurements) {
    if (!stage.counts(measured)) break;
    if (measured.time > time) {
      for (Job& job : jobs) {
        job.end = measured.time - time;
        if (job.outcome == Job::Outcome::done) job.outcome = Job::Outcome::pending;
      }
      explicit_.solve(jobs, machine_);
      // In so few steps stiffness may not have shown itself.
      for (Job& job : jobs) job.outcome = job.outcome == Job::Outcome::deferred ? Job::Outcome::stiff : job.outcome;
      if (std::ranges::count(jobs, Job::Outcome::stiff, &Job::outcome) > 0) implicit_.solve(jobs, machine_);
      for (Job& job : jobs) job.outcome = job.outcome == Job::Outcome::done ? job.outcome : Job::Outcome::invalid;
      time = measured.time;
    }
    const Gradients& observable = predictor_.observables[measured.observable];
    const auto species = predictor_.measured_species[measured.observable];
    Evaluator<double> at(observable.tape);
    for (std::size_t k = 0; k < jobs.size(); ++k) {
      at.set_parameters(jobs[k].parameters);
      at.evaluate(time, jobs[k].state);
      predictions[k].values.push_back(at[0]);
      predictions[k].spreads.push_back(at[1]);
      if (!species || measured.value <= 0) continue;
      double& amount = jobs[k].state[*species];
      amount = std::lerp(amount, measured.value / at[observable.by_species.front().output], stage.gain);
    }
  }
  constexpr double work_of_a_stretch = 3000;
  for (std::size_t k = 0; k < jobs.size(); ++k) {
    predictions[k].work = work_of_a_stretch * static_cast<double>(predictions[k].values.size());
    checkpoint(predictions[k].work);
    for (auto* list : {&predictions[k].values, &predictions[k].spreads}) list->resize(measurements.size());
    if (jobs[k].outcome != Job::Outcome::done) predictions[k].problem = "the run failed";
  }
  return predictions;
}

}  // namespace rxn
