#include "runtime/output/plots/fit_plot.hpp"

#include <fmt/format.h>

#include <map>

#include "lang/support/unicode.hpp"
#include "runtime/output/plots/captions.hpp"
#include "runtime/output/plots/data_points.hpp"

namespace rxn {
namespace {

class FitPlot {
 public:
  FitPlot(const Fit& fit, const PlotOptions& options)
      : fit_(fit), problem_(fit.problem), sheet_(options.has_title ? problem_.model->title : "", options.scale) {
    std::size_t m = 0;
    for (std::size_t e = 0; e < problem_.experiments.size(); ++e) {
      for (const Measurement& each : problem_.experiments[e].measurements)
        members_[{e, problem_.first_alike(each.observable)}].push_back(m++);
    }
    for (const FittedCurve& curve : fit.curves) {
      const std::string& name = problem_.observables[curve.observable].name;
      if (std::ranges::count(names_, name) == 0) names_.push_back(name);
    }
    choose_time_axis();
  }

  Figure draw() {
    const std::size_t shown = std::min(names_.size(), ink::series.size());
    if (shown > 0) {
      sheet_.add_key("data", data_marker(0, ink::faint));
      sheet_.add_key(fit_.is_evaluation ? "model" : "fit", Pen{ink::faint, 1.7});
      sheet_.flush_legend();
    }
    for (std::size_t panel = 0; panel < shown; ++panel) draw_panel(panel, shown);
    draw_residuals();
    if (shown > 0 && !fit_.is_evaluation)
      sheet_.add_note(
          "The band is the 95% interval of the fitted curve, to first order. New data would scatter beyond it.");
    if (shown < names_.size())
      sheet_.add_note(fmt::format("These are the first {} of {} observables.", shown, names_.size()));
    if (std::ranges::any_of(fit_.measurements, [](const Measurement& each) { return std::isinf(each.time); }))
      sheet_.add_note("Measurements at a steady state are only among the residuals.");
    return sheet_.finish(
        fmt::format("The data beside the model{}, and the residuals.", fit_.is_evaluation ? "" : " as fitted"));
  }

 private:
  /// It is logarithmic if most times would otherwise crowd at the start.
  void choose_time_axis() {
    std::vector<double> times;
    for (const Measurement& each : fit_.measurements) {
      if (std::isfinite(each.time)) times.push_back(each.time);
    }
    std::ranges::sort(times);
    const TimeAxis& axis = problem_.axis;
    offset_ = axis.has_dates ? 0 : axis.origin;
    constexpr double crowded_share = 0.02;
    const bool is_logarithmic =
        !times.empty() && offset_ == 0 && times.front() > 0 && times[times.size() / 2] < crowded_share * times.back();
    const Interval range{is_logarithmic ? times.front() : offset_, offset_ + (times.empty() ? 1 : times.back())};
    time_ = {with_margin(range, 0.02, is_logarithmic),
             axis.has_dates ? "days from " + axis.text_of(0) : printable(axis.name), is_logarithmic};
  }

  [[nodiscard]] std::string label_for(const std::string& name) const {
    const Quantity* quantity = problem_.is_petab ? nullptr : problem_.model->find(name);
    return quantity != nullptr ? quantity_label(*quantity) : printable(name);
  }

  void draw_panel(std::size_t panel, std::size_t panels) {
    const std::string& name = names_[panel];
    std::vector<const FittedCurve*> curves;
    Interval range{Interval::infinity, -Interval::infinity};
    bool is_logarithmic = false;
    for (const FittedCurve& curve : fit_.curves) {
      const Observable& observable = problem_.observables[curve.observable];
      if (observable.name != name) continue;
      curves.push_back(&curve);
      is_logarithmic = observable.noise.transformation != Noise::Transformation::none;
      for (const std::size_t m : members_.at({curve.experiment, curve.observable}))
        range = hull(hull(range, fit_.measurements[m].value), fit_.score.prediction.values[m]);
    }
    // The curve between the data and its band get room too, short of flattening the data.
    const Interval reach = with_margin(range, is_logarithmic ? 0.15 : 1, is_logarithmic);
    for (const FittedCurve* curve : curves) {
      for (std::size_t k = 0; k < curve->values.size(); ++k) {
        const Interval value = curve->band.empty() ? curve->values[k] : curve->band[k];
        if (std::isfinite(value.width()))
          range = hull(range,
                       {std::clamp(value.low, reach.low, reach.high), std::clamp(value.high, reach.low, reach.high)});
      }
    }
    Axis time = time_;
    if (panel + 1 < panels || !problem_.is_petab) time.label.clear();
    sheet_.add_chart(time, {with_margin(range, 0.06, is_logarithmic), label_for(name), is_logarithmic},
                     panels == 1 ? 240 : (panels == 2 ? 160 : 115));
    for (const FittedCurve* curve : curves)
      draw_curve(*curve, problem_.experiments.size() > 1 ? curve->experiment : panel);
  }

  void draw_curve(const FittedCurve& curve, std::size_t style) {
    const Colour colour = ink::series[style % ink::series.size()];
    const std::string name = printable(problem_.observables[curve.observable].name);
    std::array<Polyline, 3> lines;
    for (std::size_t k = 0; k < curve.values.size(); ++k) {
      const double time = offset_ + curve.times[k];
      if (time < time_.range.low) continue;
      lines[0].push_back({time, curve.values[k]});
      if (curve.band.empty() || !std::isfinite(curve.band[k].width())) continue;
      lines[1].push_back({time, curve.band[k].low});
      lines[2].push_back({time, curve.band[k].high});
    }
    if (!lines[1].empty()) sheet_.draw_band(name + ", band", lines[1], lines[2], colour);
    sheet_.draw_curve(name, lines[0], {colour, 1.7});
    Polyline data;
    for (const std::size_t m : members_.at({curve.experiment, curve.observable}))
      data.push_back({offset_ + fit_.measurements[m].time, fit_.measurements[m].value});
    draw_data(sheet_, name + ", data", data, data_marker(style, colour));
    const Experiment& experiment = problem_.experiments[curve.experiment];
    const std::string after = experiment.before ? " after " + experiment.before->name : "";
    if (problem_.experiments.size() > 1 && problem_.experiments.size() <= ink::series.size())
      sheet_.add_key(printable(experiment.condition.name + after), data_marker(style, colour));
  }

  /// PEtab's are by their row, as its experiments overlap in time.
  void draw_residuals() {
    std::map<std::size_t, Polyline> by_style;
    Interval across{Interval::infinity, -Interval::infinity};
    double largest = 2;
    for (const auto& [key, members] : members_) {
      const std::size_t panel = std::ranges::find(names_, problem_.observables[key.second].name) - names_.begin();
      for (const std::size_t m : members) {
        const Measurement& each = fit_.measurements[m];
        const double x = problem_.is_petab ? static_cast<double>(each.place.line()) : offset_ + each.time;
        by_style[problem_.experiments.size() > 1 ? key.first : panel].push_back({x, fit_.score.residuals[m]});
        across = hull(across, x);
        largest = std::max(largest, std::abs(fit_.score.residuals[m]));
      }
    }
    const Axis x = problem_.is_petab ? Axis{with_margin(across, 0.02), "row of the measurements"} : time_;
    sheet_.add_chart(x, {Interval(-1.2, 1.2) * largest, "residual / spread"}, 105);
    sheet_.draw_curve("zero", {{x.range.low, 0}, {x.range.high, 0}}, {ink::faint, 0.8});
    for (const auto& [style, points] : by_style) {
      const bool has_name = problem_.experiments.size() == 1 && style < names_.size();
      draw_data(sheet_, has_name ? printable(names_[style]) + ", residual" : "residual", points,
                data_marker(style, ink::series[style % ink::series.size()]));
    }
  }

  const Fit& fit_;
  const FitProblem& problem_;
  Sheet sheet_;
  /// The measurements of each experiment and observable.
  std::map<std::pair<std::size_t, std::size_t>, std::vector<std::size_t>> members_;
  std::vector<std::string> names_;
  Axis time_;
  double offset_ = 0;
};

}  // namespace

Figure fit_plot(const Fit& fit, const PlotOptions& options) { return FitPlot(fit, options).draw(); }

}  // namespace rxn
