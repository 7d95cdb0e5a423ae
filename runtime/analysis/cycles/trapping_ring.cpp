#include "runtime/analysis/cycles/trapping_ring.hpp"

#include "runtime/analysis/cycles/dulac.hpp"
#include "runtime/analysis/cycles/refinement.hpp"

namespace rxn {
namespace {

using Corner = std::array<double, 2>;
/// Its first corner is also its last.
using Polygon = std::vector<Corner>;

/// The flow turned through a small angle, which is the parameter. The true flow crosses each of its cycles at that
/// angle all the way round.
class TurnedField final : public Field {
 public:
  /// Angles are measured as if the loop were as wide as it is long.
  TurnedField(const Field& base, const Loop& loop) : Field(base) {
    const std::vector<Interval> ranges = loop.ranges();
    double across = 0, both = 0, upward = 0;
    for (std::size_t node = 0; node < loop.values.size(); node += 2) {
      const double x = loop.values[node] - ranges[0].middle(), y = loop.values[node + 1] - ranges[1].middle();
      across += x * x;
      both += x * y;
      upward += y * y;
    }
    const double area = std::sqrt(across * upward - both * both);
    quarter_turn_ = {both / area, -across / area, upward / area, -both / area};
  }

  void evaluate(double time, const double* point, double parameter) override {
    Field::evaluate(time, point, 0);
    const auto turned = [&](std::size_t i, double x, double y) {
      return quarter_turn_[2 * i] * x + quarter_turn_[2 * i + 1] * y;
    };
    by_parameter = {turned(0, rates[0], rates[1]), turned(1, rates[0], rates[1])};
    for (std::size_t j = 0; j < 2; ++j) {
      const double x = jacobian[j], y = jacobian[2 + j];
      for (std::size_t i = 0; i < 2; ++i) jacobian[2 * i + j] += parameter * turned(i, x, y);
      rates[j] += parameter * by_parameter[j];
    }
  }

 private:
  std::array<double, 4> quarter_turn_{};
};

/// A polygon along a loop, on which the flow is proved to cross every edge to one side.
class Transversal {
 public:
  Transversal(const PhaseSpace& space, const Chart& chart, const Loop& loop, int side)
      : space_(space), chart_(chart), curve_(loop.curve()), side_(side), field_(space.field(Chart(2, Coding::plain))) {
    polygon.push_back(corner_at(0));
    double time = 0;
    for (std::size_t k = 0; k < loop.intervals() && is_proved; time += loop.durations[k++]) {
      const double end = time + loop.durations[k];
      extend(time, end, k + 1 < loop.intervals() ? corner_at(end) : polygon.front(), 0);
    }
  }

  Polygon polygon;
  bool is_proved = true;

 private:
  [[nodiscard]] Corner corner_at(double time) const {
    Corner corner{};
    curve_(time, corner.data());
    return {decoded(chart_[0], corner[0]), decoded(chart_[1], corner[1])};
  }

  void extend(double begin, double end, Corner to, int depth) {
    constexpr int deepest = 10;
    const Corner from = polygon.back();
    const auto crossing_at = [&](const Corner& at) {
      field_.evaluate(0, at.data(), 0);
      return side_ * ((to[0] - from[0]) * field_.rates[1] - (to[1] - from[1]) * field_.rates[0]);
    };
    // The intervals are tried only on an edge that is crossed about equally at both ends.
    constexpr double even_enough = 0.3;
    const auto [least, greatest] = std::minmax({crossing_at(from), crossing_at(to)});
    if (least > even_enough * greatest && least > 0 && is_crossed(from, to, {0, 1})) return polygon.push_back(to);
    is_proved = depth < deepest;
    const double middle = (begin + end) / 2;
    if (is_proved) extend(begin, middle, corner_at(middle), depth + 1);
    if (is_proved) extend(middle, end, to, depth + 1);
  }

  [[nodiscard]] bool is_crossed(const Corner& from, const Corner& to, Interval shares) const {
    constexpr double shortest_part = 1.0 / 8, cost_per_part = 6;
    const std::vector<Expr>& rates = space_.model.rates;
    space_.budget.spend(cost_per_part * static_cast<double>(rates[0].size() + rates[1].size()));
    const std::array edge{Interval(to[0]) - from[0], Interval(to[1]) - from[1]};
    const std::array box{from[0] + shares * edge[0], from[1] + shares * edge[1]};
    const Interval crossing =
        edge[0] * enclose(rates[1], {.species = box}) - edge[1] * enclose(rates[0], {.species = box});
    if (side_ > 0 ? crossing.low > 0 : crossing.high < 0) return true;
    return shares.width() > shortest_part && is_crossed(from, to, {shares.low, shares.middle()}) &&
           is_crossed(from, to, {shares.middle(), shares.high});
  }

  const PhaseSpace& space_;
  const Chart& chart_;
  Loop::Curve curve_;
  int side_;
  Field field_;
};

/// Of a point from the line through two others; zero where rounding could hide it.
int side_of(const Corner& from, const Corner& to, const Corner& point) {
  const Interval area = (Interval(to[0]) - from[0]) * (Interval(point[1]) - from[1]) -
                        (Interval(to[1]) - from[1]) * (Interval(point[0]) - from[0]);
  return area.low > 0 ? 1 : (area.high < 0 ? -1 : 0);
}

/// Whether no two edges meet, other than neighbours at their corner.
bool are_apart(const std::array<Polygon, 2>& polygons) {
  struct Edge {
    Corner from, to;
    Interval across, upward;
  };
  std::vector<Edge> edges;
  for (const Polygon& polygon : polygons) {
    for (std::size_t k = 1; k < polygon.size(); ++k) {
      const Corner &from = polygon[k - 1], &to = polygon[k];
      edges.push_back({from, to, hull(from[0], to[0]), hull(from[1], to[1])});
    }
  }
  std::ranges::sort(edges, {}, [](const Edge& edge) { return edge.across.low; });
  for (auto a = edges.begin(); a != edges.end(); ++a) {
    for (auto b = a + 1; b != edges.end() && b->across.low <= a->across.high; ++b) {
      if (a->upward.high < b->upward.low || b->upward.high < a->upward.low || a->to == b->from || b->to == a->from)
        continue;
      if (side_of(a->from, a->to, b->from) * side_of(a->from, a->to, b->to) <= 0 &&
          side_of(b->from, b->to, a->from) * side_of(b->from, b->to, a->to) <= 0)
        return false;
    }
  }
  return true;
}

/// How often the polygon goes round the point, anticlockwise.
int winding_round(const Polygon& polygon, const Corner& point) {
  int winding = 0;
  for (std::size_t k = 1; k < polygon.size(); ++k) {
    const int rise = static_cast<int>(polygon[k][1] > point[1]) - static_cast<int>(polygon[k - 1][1] > point[1]);
    if (rise != 0 && side_of(polygon[k - 1], polygon[k], point) == rise) winding += rise;
  }
  return winding;
}

/// Both run the way of the flow, which crosses one to its left and the other to its right.
bool make_a_ring(const PhaseSpace& space, const std::array<Polygon, 2>& polygons, const Corner& on_cycle) {
  std::array box{Interval(on_cycle[0]), Interval(on_cycle[1])};
  for (const Polygon& polygon : polygons) {
    for (const Corner& corner : polygon) box = {hull(box[0], corner[0]), hull(box[1], corner[1])};
  }
  const auto is_between = [&](const Corner& point) {
    return winding_round(polygons[0], point) != winding_round(polygons[1], point);
  };
  const auto is_allowed = [&](const Corner& corner) { return space.model.allows(corner, {}); };
  const auto is_in_both = [&](const RestPoint& rest) {
    return winding_round(polygons[0], {rest.point[0], rest.point[1]}) != 0;
  };
  const auto is_in_ring = [&](const RestPoint& rest) { return is_between({rest.point[0], rest.point[1]}); };
  return is_regular_over(space.model.rates, box) && are_apart(polygons) && is_between(on_cycle) &&
         std::ranges::all_of(polygons[0], is_allowed) && std::ranges::all_of(polygons[1], is_allowed) &&
         std::ranges::any_of(space.equilibria, is_in_both) && std::ranges::none_of(space.equilibria, is_in_ring);
}

}  // namespace

bool has_trapping_ring(const PhaseSpace& space, const FoundCycle& cycle) {
  if (!cycle.loop || std::ranges::max(space.model.turns) > 0) return false;
  const Loop& loop = *cycle.loop;
  const std::vector<Interval> ranges = loop.ranges();
  TurnedField field(space.field(cycle.chart), loop);
  Collocation collocation(field, {}, space.budget);
  std::array<Polygon, 2> polygons;
  for (const int side : {-1, 1}) {
    Polygon& polygon = polygons[side > 0 ? 1 : 0];
    // The wider the angle, the fewer edges are needed, but the turned flow may have no such cycle.
    for (const double angle : {0.1, 0.03, 0.01, 0.003}) {
      constexpr double rough = 1e-5, same_cycle = 0.5;
      Loop guess = remeshed(loop, intervals_needed(loop, error_units(loop, field), rough));
      guess.parameter = -side * angle;
      const auto solved = collocation.solve_adaptively(std::move(guess), rough);
      if (!solved || solved->loop.ranges()[0].width() < same_cycle * ranges[0].width()) continue;
      Transversal edge(space, cycle.chart, solved->loop, side);
      if (!edge.is_proved) continue;
      polygon = std::move(edge.polygon);
      break;
    }
    if (polygon.empty()) return false;
  }
  return make_a_ring(space, polygons, {cycle.point[0], cycle.point[1]});
}

}  // namespace rxn
