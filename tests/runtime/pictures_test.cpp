#include "examples/examples.hpp"
#include "runtime/analysis/portrait/planar_flow.hpp"
#include "runtime/numerics/geometry/level_curves.hpp"
#include "runtime/output/figure/chart.hpp"
#include "runtime/output/figure/labels.hpp"
#include "runtime/output/figure/svg.hpp"
#include "runtime/output/plots/plots.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

namespace {

template <class Shape>
std::vector<Shape> shapes_of(const Figure& figure) {
  std::vector<Shape> found;
  for (const auto& shape : figure.shapes) {
    if (const auto* each = std::get_if<Shape>(&shape)) found.push_back(*each);
  }
  return found;
}

std::string all_text(const Figure& figure) {
  std::string text;
  for (const Label& label : shapes_of<Label>(figure)) text += plain_text(label.text) + "|";
  return text;
}

Rectangle extent_of(const Label& label) {
  const double width = 0.85 * label_width(label.text, label.size);
  const double start = width * static_cast<int>(label.anchor) / 2;
  if (label.is_turned) return {label.at + Point{-0.75 * label.size, start - width}, label.at + Point{0, start}};
  return {label.at - Point{start, 0.75 * label.size}, label.at + Point{width - start, 0}};
}

TimeCourse course_of(const Ready& ready, const PictureRequest& request = {}) {
  return time_course(ready.kernel, ready.values, ready.study().run, {}, request);
}
Figure time_picture(const Ready& ready) { return time_plot(course_of(ready), {}); }
Figure phase_picture(const Ready& ready, const PictureRequest& request = {}) {
  return phase_plot(phase_portrait(ready.kernel, ready.study(), {}, request), {});
}
Figure contour_picture(const Ready& ready) {
  return contour_plot(trace_contours(ready.kernel, ready.study(), {}, {}), {});
}

}  // namespace

TEST_CASE("a letter in an exponent is raised") {
  CHECK(label_of(read("x' = x^n; n = 2").model.reactions.at(0).rate).find(std::string(1, markup::superscript) + "n") !=
        std::string::npos);
}

TEST_CASE("a flat line stays flat") {
  const Figure figure = time_picture(Ready("0 -0.1-> X -0.1/3-> 0; X = 3 + 1e-13; simulate to 100"));
  CHECK(figure.frames[0].y.high - figure.frames[0].y.low > 3);
}

TEST_CASE("a spike is not lost between samples") {
  const Figure figure = time_picture(Ready("X -1e4-> 0; at 61.3: X = 7; simulate to 100"));
  double top = Interval::infinity;
  for (const Path& path : shapes_of<Path>(figure)) {
    if (path.pen.colour != ink::series[0] || path.pen.dash != Dash::solid) continue;
    for (const Polyline& line : path.lines) top = std::min(top, std::ranges::min(line, {}, &Point::y).y);
  }
  CHECK_THAT(top, WithinAbs(figure.frames[0].y(7), 0.1));
}

TEST_CASE("a sink that would dwarf the rest gets a panel of its own") {
  const Figure figure = time_picture(*Ready::example("rabbits_foxes"));
  REQUIRE(figure.frames.size() == 2);
  CHECK(figure.frames[0].series == std::vector<std::size_t>{0, 1});
}

TEST_CASE("a species that is ten times smaller than another is not squashed") {
  for (const Frame& frame : time_picture(*Ready::example("food_chain")).frames)
    CHECK((frame.y.high < 2 || frame.series == std::vector<std::size_t>{2}));
}

TEST_CASE("spikes get a logarithmic axis unless a linear one is asked for") {
  const auto ready = Ready::example("oregonator");
  CHECK(time_picture(*ready).frames[0].y.is_logarithmic);
  CHECK_FALSE(course_of(*ready, {.logarithmic = false}).is_logarithmic);
  CHECK_FALSE(course_of(Ready("X -1-> 0; X = 1; simulate to 50")).is_logarithmic);
}

TEST_CASE("a jump is not drawn as flow") {
  const BrokenCurve run = course_of(Ready("x' = 1; at 2: x = 10; simulate to 4")).curves[0].own;
  for (std::size_t i = 1; i < run.flow.size(); ++i) {
    const Point step = run.flow[i] - run.flow[i - 1];
    if (!std::isnan(step.y)) CHECK_THAT(step.y, WithinAbs(step.x, 1e-9));
  }
  REQUIRE(run.jumps.size() >= 2);
  CHECK_THAT(run.jumps[1].y - run.jumps[0].y, WithinAbs(8, 1e-9));
}

TEST_CASE("every start is in the time plot") {
  const TimeCourse course = course_of(Ready("X -1-> 0; X = 1; start X = 5; simulate to 2"));
  REQUIRE(course.curves[0].others.size() == 1);
  CHECK_THAT(course.curves[0].others[0].flow.back().y, WithinRel(5 * std::exp(-2), 1e-6));
}

TEST_CASE("the band of random runs lies between their quantiles") {
  // At the end the count is binomial, with 10 trials and the chance 1/2: P(X < 3) = 0.055 and P(X < 4) = 0.172.
  const Ready ready("X -log(2)-> 0; X = 10; simulate to 1");
  const RandomSample sample = course_of(ready, {.random = RandomRuns{1, 2000}}).random.value_or(RandomSample{});
  REQUIRE(!sample.bands.empty());
  CHECK((sample.bands.back()[0].low == 3 && sample.bands.back()[0].high == 7));
  for (const auto& row : sample.bands) CHECK((row[0].low >= 0 && row[0].high <= 10));
}

TEST_CASE("with a system size, random runs follow the equations") {
  // X = 1/(1/X₀ + 2t)
  const Ready ready("2X -1-> 0; X = 0.5; simulate to 1");
  const auto random = course_of(ready, {.random = RandomRuns{1, 20, 1, 1e5}}).random.value_or(RandomSample{});
  REQUIRE(!random.bands.empty());
  CHECK_THAT(random.bands.back()[0].low, WithinAbs(0.25, 0.005));
  CHECK_THAT(random.bands.back()[0].high, WithinAbs(0.25, 0.005));
}

TEST_CASE("the phase plane names every branch of each nullcline, and says what it is") {
  CHECK_THAT(all_text(phase_picture(*Ready::example("rabbits_foxes"))),
             Contains("dR/dt = 0:  R = 0|") && Contains("F = a/b|") && Contains("dF/dt = 0:  F = 0|") &&
                 Contains("R = d/c|") && Contains("neutral centre") && Contains("is exact"));
  CHECK_THAT(all_text(phase_picture(*Ready::example("endemic"))), Contains("is exact"));
  CHECK_THAT(all_text(phase_picture(*Ready::example("food_chain"))), Contains("A projection"));
  CHECK_THAT(all_text(phase_picture(*Ready::example("epidemic"))),
             Contains("equilibria that attract") && Contains("do not attract"));
  CHECK_THAT(phase_picture(*Ready::example("allee")).description,
             Contains("phase line") && Contains("At 20: unstable node"));
}

TEST_CASE("a given range frames the picture") {
  const Frame frame =
      phase_picture(Ready("x' = y; y' = -x; x = 1 in [-5, 5]; y = 0 in [-2, 2]; simulate to 7")).frames[0];
  CHECK_THAT(frame.x.high, WithinAbs(5, 0.3));
  CHECK_THAT(frame.y.low, WithinAbs(-2, 0.3));
}

TEST_CASE("in no example's pictures do labels collide or leave the page") {
  for (const EmbeddedFile& file : example_files()) {
    const auto ready = Ready::example(file.name);
    const Study study = ready->study();
    std::vector<Figure> figures{time_plot(time_course(ready->kernel, ready->values, study.run, {}, {}), {}),
                                network_plot(ready->model, {})};
    if (!ready->model.has_delayed_rates())
      figures.push_back(phase_plot(phase_portrait(ready->kernel, study, {}, {}), {}));
    if (!study.derivation.integrals.empty() && study.independent.size() == 2)
      figures.push_back(contour_picture(*ready));
    for (const Figure& figure : figures) {
      std::vector<Label> labels = shapes_of<Label>(figure);
      std::erase_if(labels, [](const Label& label) { return label.text.empty(); });
      for (std::size_t i = 0; i < labels.size(); ++i) {
        CAPTURE(file.name, plain_text(labels[i].text));
        const Rectangle page{{0, 0}, {figure.width, figure.height}};
        const Rectangle extent = extent_of(labels[i]);
        CHECK((page.contains(extent.least) && page.contains(extent.greatest)));
        CHECK(std::ranges::none_of(std::span(labels).first(i),
                                   [&](const Label& other) { return extent_of(other).overlaps(extent); }));
      }
    }
  }
}

TEST_CASE("a level curve of x² + y² is a closed circle") {
  const Grid grid({{-2, 2}, {-2, 2}});
  const PlaneFunction square(Ready("x' = y; y' = -x").expr("x^2 + y^2"), {}, {0, 1});
  const auto curves = grid.level_curves(square.at_each(grid.points), 2);
  REQUIRE(curves.size() == 1);
  CHECK((curves[0].front() - curves[0].back()).length() == 0);
  for (const Point point : curves[0]) CHECK_THAT(point.length(), WithinAbs(std::sqrt(2), 1e-3));
}

TEST_CASE("a function has the same values at many points at once as one by one") {
  const Ready ready("x' = a*y; y' = -x; a = 2.5");
  const PlaneFunction function(
      ready.expr(GENERATE("a", "y", "x^a/(1 + a*y) - sqrt(y)", "if(x < y, sin(x), min(a, y))")),
      ready.values.parameters, {0, 1});
  Polyline points;
  for (int i = 0; i < 70; ++i) points.push_back({0.1 * i, 7 - 0.1 * i});
  const std::vector<double> values = function.at_each(points);
  REQUIRE(values.size() == points.size());
  for (std::size_t i = 0; i < points.size(); ++i) CHECK(values[i] == function(points[i]));
}

TEST_CASE("an orbit ends when its laps stop changing, and not while it still spirals") {
  // The radius comes to 1 at the given rate; a unit is 100 points.
  const auto [rate, closes] = GENERATE(table<double, bool>({{0.2, true}, {1e-4, false}}));
  const Frame frame{{-2, 2, false, 0, 400}, {-2, 2, false, 400, 0}};
  LapWatch laps(frame);
  double radius = 2;
  bool closed = false;
  for (int i = 0; i < 3000 && !closed; ++i) {
    const double time = 0.07 * i;
    radius = 1 + std::exp(-rate * time);
    closed = laps.has_closed(Point{std::cos(time), std::sin(time)} * radius);
  }
  CHECK(closed == closes);
  CHECK((radius < 1.002) == closes);
}

TEST_CASE("contours run on along the edge that a conservation law sets") {
  // Each level curve of the product of three amounts with a fixed sum is one closed loop.
  const Ready ready("A + B -1-> 2B; B + C -1-> 2C; C + A -1-> 2A; A = 0.9; B = 0.05; C = 0.05; simulate to 1");
  std::size_t loops = 0;
  for (const Path& path : shapes_of<Path>(contour_picture(ready))) {
    if (path.pen.colour != ink::series[0] || path.lines.front().size() < 3) continue;
    CHECK((path.lines.front().front() - path.lines.front().back()).length() < 1e-6);
    ++loops;
  }
  CHECK(loops > 5);
}

TEST_CASE("a separatrix stays among amounts that are not negative") {
  const Ready ready("0 -1-> X; X + Y -1-> 0; Y -1-> 2Y; X = 2; Y = 0.5; simulate to 2");
  const Figure figure = phase_picture(ready, {.x_range = Interval(-1, 3), .y_range = Interval(-1, 3)});
  const Point origin = figure.frames[0]({0, 0});
  std::size_t count = 0;
  for (const Path& path : shapes_of<Path>(figure)) {
    if (path.pen.colour != ink::series[3] || path.fill || path.lines.front().front().y > figure.frames[0].y.page_low)
      continue;
    for (const Point point : path.lines.front()) CHECK((point.x > origin.x - 0.01 && point.y < origin.y + 0.01));
    ++count;
  }
  CHECK(count == 4);
}

TEST_CASE("every saddle of a pendulum has its separatrices, however many turns are shown") {
  const Ready ready("x' = v; v' = -sin(x) - 0.2*v; x = 1; v = 0; simulate to 20");
  const Interval across = GENERATE(Interval(-10, 10), Interval(95, 115));
  const PhasePortrait portrait =
      phase_portrait(ready.kernel, ready.study(), {}, {.x_range = across, .y_range = Interval(-4, 4)});
  const Flow flow = portrait.flow.value_or(Flow{});
  CHECK(portrait.view.equilibria.size() >= 6);
  for (const auto& [at, verdict] : portrait.view.equilibria) {
    const auto leaves = [place = at](const Polyline& curve) { return (curve.front() - place).length() < 1e-3; };
    CHECK(std::ranges::count_if(flow.separatrices, leaves) >= (verdict.stability == Stability::unstable ? 2 : 0));
  }
}

TEST_CASE("a log scale says that it leaves negative values out") {
  const Ready ready("x' = y; y' = -x; x = 1; simulate to 7");
  CHECK_THAT(all_text(time_plot(course_of(ready, {.logarithmic = true}), {})), Contains("Negative"));
  CHECK_THAT(all_text(phase_picture(ready, {.logarithmic = true})), Contains("Negative"));
}

TEST_CASE("leaving out the formulas changes no verdict") {
  for (const char* name : {"rabbits_foxes", "rock_paper_scissors", "grassy_island", "epidemic"}) {
    const auto ready = Ready::example(name);
    CHECK(verdicts(ready->study({.effort = {.derives_all = false}})) == verdicts(ready->study()));
  }
}

TEST_CASE("a model without a first integral has no contours, and is told so") {
  const auto ready = Ready::example("competition");
  CHECK_THROWS_WITH(contour_picture(*ready), Contains("no first integral"));
}

}  // namespace rxn::test
