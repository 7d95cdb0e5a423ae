#include <fmt/format.h>

#include <numbers>

#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

TEST_CASE("no pulse or briefly true condition is stepped over") {
  const auto [rate, total] =
      GENERATE(table<std::string, double>({{"if(t >= 50 and t < 50.001, 1000, 0)", 1},
                                           {"max(0, 1 - 1000*abs(t - 50))", 0.001},
                                           {"exp(-((t - 61.3)/0.001)^2)", 0.001 * std::sqrt(std::numbers::pi)},
                                           {"1 + 100*exp(-((t - 61.3)/0.01)^2)", 100 + std::sqrt(std::numbers::pi)},
                                           {"if(t - floor(t) < 0.001, 1, 0)", 0.1},
                                           {"if(sin(t) > cos(0.001), 1, 0)", 16 * 0.002},
                                           {"if(abs(clock - 70) < 1e-4, 1, 0)", 2e-4}}));
  CAPTURE(rate);
  CHECK_THAT(Ready("clock' = 1; 0 =(" + rate + ")=> X").at(100, "X"), WithinRel(total, 1e-6));
  CHECK_THAT(Ready("clock' = 1; y' = -1e7*(y - 1); 0 =(" + rate + ")=> X").at(100, "X"), WithinRel(total, 1e-6));
}

/// Repeats the test with {0} as the time and as a species, each alone and beside a stiff equation.
static std::string in_each_setting(const std::string& text) {
  const std::string driver = GENERATE("t", "clock");
  const std::string beside = GENERATE("", "; y' = -1e7*(y - 1)");
  return "clock' = 1; " + fmt::format(fmt::runtime(text), driver) + beside;
}

TEST_CASE("a briefly true condition is seen in every turn of a long quiet run") {
  // A sine has a crest at π/2 + 2πk: 1592 of them before 10000, and 796 of those after 5000.
  const auto [text, total] = GENERATE(
      table<std::string, double>({{"X' = if(sin({0}) > cos(0.001), 1, 0)", 1592 * 0.002},
                                  {"X' = 0; when sin({0}) > 1.5 - t/10000: X = X + 1", 796},
                                  {"X' = 0; s' = 0; at 5000: s = 1; when s*sin({0}) > 0.999999: X = X + 1", 796},
                                  {"X' = 0; when sin({0} - pi/4) + cos({0} - pi/4) > 1.414213562: X = X + 1", 1592}}));
  const std::string model = in_each_setting(text);
  CAPTURE(model);
  CHECK_THAT(Ready(model).at(10000, "X"), WithinRel(total, 1e-5));
}

TEST_CASE("a ramp that starts late feeds a chain of species that are still zero") {
  for (int start = 1; start < 19; ++start) {
    CAPTURE(start);
    const double s = 20 - start;
    const Ready ready(fmt::format("x' = max(0, t - {}) - x; y' = x - y; x = 0; y = 0", start));
    CHECK_THAT(ready.at(20, "y"), WithinRel(s - 2 + (s + 2) * std::exp(-s), 1e-7));
  }
  CHECK_THAT(Ready("0 -(max(0, 1 - 100*abs(t - 18.5)))-> X -1-> Y").at(20, "X + Y"), WithinRel(0.01, 1e-7));
}

TEST_CASE("a switch that stays at its threshold hides no other") {
  const std::string beside = GENERATE("Y' = if(sin(t)^2 + cos(t)^2 > 1.000000001, 1, 0)",
                                      "a' = 1 - a; b' = 1 - b; Y' = if(a > b + 1e-12, 1, 0)");
  CHECK_THAT(Ready("X' = if(sin(t) > cos(0.001), 1, 0); " + beside).at(100, "X"), WithinRel(16 * 0.002, 1e-6));
}

TEST_CASE("no smooth pulse is stepped over, in the time or in a species") {
  const double pi = std::numbers::pi;
  // The mean of the 2n-th power of a sine is C(2n, n)/4^n.
  const double sine_mean = std::exp(std::lgamma(2001) - 2 * std::lgamma(1001) - 1000 * std::log(4));
  const auto [rate, total] = GENERATE_COPY(
      table<std::string, double>({{"exp(-(({0} - 37.3)/0.001)^2)", 0.001 * std::sqrt(pi)},
                                  {"exp(-({0} - 20)^2*1e6) + exp(-({0} - 20.5)^2*1e6)/10", 0.0011 * std::sqrt(pi)},
                                  {"1/(1 + 1e12*({0} - 50)^2)^2", 1e-6 * pi / 2},
                                  {"exp(-1e4*({0}^2 - 2*{0} + 1))", 0.01 * std::sqrt(pi)},
                                  {"1 - tanh(1000*({0} - 50))^2", 0.002},
                                  {"exp(1000*({0} - 50) - exp(1000*({0} - 50)))", 0.001},
                                  {"if({0} > 50, ({0} - 50)*1e6*exp(1000*(50 - {0})), 0)", 1},
                                  {"max(0, 1 - 1e6*({0} - 50)^2)", 0.004 / 3},
                                  {"sin(pi*{0})^(2*n); n = 1000", 100 * sine_mean},
                                  {"1/cosh(1000*({0} - 50))^2", 0.002},
                                  {"sin(pi*{0})^2000", 100 * sine_mean},
                                  {"{0}*sin(pi*{0})^2000", 5000 * sine_mean},
                                  {"exp(1e6*(cos(pi*({0} - 1)/5) - 1))", 100 / std::sqrt(2e6 * pi)},
                                  {"tanh(1000*({0} - 50)) - tanh(1000*({0} - 50.01))", 0.02},
                                  {"one/(1 + exp(1000*(50 - {0})))/(1 + exp(1000*({0} - 50.1)))", 0.1},
                                  {"sqrt(1 + 2e-3/cosh(100*({0} - 50))^2 + 1e-6/cosh(100*({0} - 50))^4) - 1", 2e-5}}));
  const std::string text = in_each_setting("one' = 0; one = 1; X' = " + rate);
  CAPTURE(text);
  CHECK_THAT(Ready(text).at(100, "X"), WithinRel(total, 2e-6));
}

TEST_CASE("a term that intervals cannot bound hides no pulse of another") {
  const Ready ready("X' = 1 - tanh((t - 10.441)/0.012)^2; Z' = 1/(1e-3 + (sin(t)*cos(t) - sin(2*t)/2)^2)");
  CHECK_THAT(ready.at(100, "X"), WithinRel(0.024, 2e-6));
}

TEST_CASE("a pole that cancels is no pulse") {
  // Twice the sine integral of 5.
  CHECK_THAT(Ready("one' = 0; one = 1; X' = one*sin(t - 5)/(t - 5)").at(10, "X"), WithinRel(3.09986248989, 1e-8));
}

TEST_CASE("events fire as the language says") {
  const auto [text, value] = GENERATE(
      table<std::string, double>({{"every 0.1: n = n + 1", 100},
                                  {"at 0: n = 5", 5},
                                  {"at 1: n = n + 1; at 1: n = 3*n", 3},
                                  {"when t >= 0: n = 1", 0},
                                  {"when t >= 0 from start: n = 1", 1},
                                  {"when t == 2.5: n = t", 2.5},
                                  {"x' = 1; when x == 2: n = n + 1", 1},
                                  {"when t - 3*floor(t/3) == 2: n = n + 1", 3},
                                  {"when t/0.247 == floor(t/0.247): n = n + 1", 40},
                                  {"when if(t < 5, 0, 2) == 1: n = 1", 0},
                                  {"x' = 1; when x > 3: x = 0, n = n + 1", 3},
                                  {"when sin(t) > 0.5: n = n + 1", 2},
                                  {"x' = 0; at 1: x = 5; when x > 4: n = t", 1},
                                  {"y' = 0; y = 2; at 1: n = y, y = n", 2},
                                  {"when t > 1 as triggered: n = n + 1; when t > 1 as triggered: n = n + 1", 1},
                                  {"when t > 1 and n == 0: n = 1; when t > 1 and n == 0 unless undone: n = 2", 1}}));
  CAPTURE(text);
  CHECK_THAT(Ready("n' = 0; " + text).at(10, "n"), WithinAbs(value, 1e-9));
}

TEST_CASE("rounding at a threshold does not fire an event twice") {
  // Each left side passes every level between 0.5 and 0.95 once on its way up.
  const std::string rising =
      GENERATE("x/(1 + x)", "t/(1 + t)", "6*t - t^2 - 8", "(sin(t/5) + cos(t/5) - 1)*2.3", "x - 0.9*y");
  const std::string passes = GENERATE(">", ">=");
  for (int level = 50; level < 95; ++level) {
    const std::string text =
        fmt::format("n' = 0; x' = 1; y' = 1; y = 0.1; when {} {} 0.{}3: n = n + 1", rising, passes, level);
    CAPTURE(text);
    CHECK(Ready(text).at(20, "n") == 1);
  }
}

TEST_CASE("events that fire without end are an error") {
  // The ball's bounces take 1 + 2·(1/2 + 1/4 + …) = 3 in all, and their count has no limit.
  const RunResult ball = Ready("y' = v; v' = -2; y = 1; n = 0; when y < 0: v = -v/2, n = n + 1").run_to(5);
  CHECK_THAT(ball.problem, Contains("without end"));
  CHECK_THAT(ball.time, WithinRel(3, 1e-6));
  CHECK_THAT(Ready("x' = 0; at 1: x = 2; when x > 1: x = -2; when x < -1: x = 2").run_to(2).problem,
             Contains("without end"));
  CHECK_THAT(Ready("x' = 0; every 1e-9: x = 2").run_to(2).problem, Contains("limit of 10000000"));
}

}  // namespace rxn::test
