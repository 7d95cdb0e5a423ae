#include "runtime/plots/planar_flow.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {
namespace {

Model planar_model(const Plane& plane, int direction) {
  Model model;
  std::vector<Expr> renamed(plane.study.model.species.size());
  for (const std::size_t axis : plane.axes)
    renamed[axis] = model.add(Role::species, plane.study.model.species[axis].name());
  for (const std::size_t axis : plane.axes) {
    const Expr rate = plane.study.values.with_parameters(plane.restricted(plane.study.derivation.system.rates[axis]));
    model.add_reaction({.law = Reaction::Law::equation,
                        .products = {{renamed[axis], 1}},
                        .rate = direction * substitute(rate, Role::species, renamed)});
  }
  return model;
}

struct Tracer final : Observer {
  explicit Tracer(const Frame& picture) : frame(picture) {}

  bool on_step(const Step& step) override {
    constexpr int samples = 4;
    constexpr std::size_t most_points = 2400;
    std::array<double, 2> state{};
    for (int i = 1; i <= samples; ++i) {
      step.interpolate(std::lerp(step.begin(), step.end(), static_cast<double>(i) / samples), state);
      points.push_back({state[0], state[1]});
    }
    return points.size() < most_points && std::abs(frame.x.share(state[0]) - 0.5) < 2 &&
           std::abs(frame.y.share(state[1]) - 0.5) < 2;
  }

  const Frame& frame;
  Polyline points;
};

}  // namespace

PlanarFlow::PlanarFlow(const Plane& plane, int direction) : model_(planar_model(plane, direction)), kernel_(model_) {}

Polyline PlanarFlow::follow(Point start, double duration, const Frame& frame) const {
  Tracer tracer(frame);
  tracer.points.push_back(start);
  run(kernel_, {}, std::array{start.x, start.y}, {duration, {.relative = 1e-7}}, tracer);
  return std::move(tracer.points);
}

}  // namespace rxn
