#include "lang/model/boundary.hpp"
#include "lang/symbolic/derivative.hpp"
#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/interval.hpp"
#include "lang/symbolic/limit.hpp"
#include "lang/symbolic/print.hpp"
#include "lang/symbolic/transform.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

TEST_CASE("a decimal is the exact fraction that it spells") {
  CHECK(Rational::from_decimal("0.1") + Rational::from_decimal("0.2") == Rational(3, 10));
  CHECK(Rational::from_decimal("1.5e-3") == Rational(3, 2000));
  CHECK(Rational::from_double(0.1) == Rational(1, 10));
  CHECK(Rational::from_decimal("123456789012345678901234567890.5").to_double() == 123456789012345678901234567890.5);
  CHECK(Rational(1, 3).to_decimal() == std::nullopt);
  CHECK(Rational(-2, 1000000000).to_decimal() == "-2e-9");
}

TEST_CASE("whole numbers stay exact as they outgrow a machine word") {
  const long exponent = GENERATE(29, 30, 31, 61, 62, 63, 64);
  const Rational large = Rational(2).pow(exponent);
  CHECK((large + 1) * (1 - large) == 1 - Rational(4).pow(exponent));
  CHECK((large * large / large).hash() == large.hash());
  CHECK((large + 3 - large).hash() == Rational(3).hash());
  CHECK(-large < large - 1);
  CHECK((large / -1).to_double() == -std::ldexp(1, static_cast<int>(exponent)));
}

TEST_CASE("expressions are simplified and printed as a textbook would") {
  const auto [typed, printed] = GENERATE(table<std::string, std::string>(
      {{"x*a + 2*a*x - x*y/y", "3*a*x - x"},
       {"-a*x + b", "b - a*x"},
       {"a*x + x*a", "2*a*x"},
       {"x*a*x", "a*x^2"},
       {"2*sqrt(2)*sqrt(2)*x", "4*x"},
       {"x/2", "0.5*x"},
       {"x/3", "x/3"},
       {"(a + x)/(2*b)", "(a + x)/(2*b)"},
       {"a - (b - x)", "a - b + x"},
       {"x^a*x", "x^(a + 1)"},
       {"(x^2)^0.5", "sqrt(x^2)"},
       {"(-2)^a", "(-2)^a"},
       {"-x^2", "-x^2"},
       {"2^3^2", "512"},
       {"9^2.5", "243"},
       {"x^-1", "1/x"},
       {"(a/b)^x", "(a/b)^x"},
       {"cos(pi)*x", "-x"},
       {"if(1 < 2, a, b)", "a"},
       {"if(not (x < a or y < b) and x != 1, 1, 0)", "if(not (x < a or y < b) and x != 1, 1, 0)"}}));
  CHECK(equations("y' = 0; x' = " + typed) == "0; " + printed);
}

TEST_CASE("equality ignores the order of terms and factors") {
  const Ready ready("x' = a; y' = 1; a = 1");
  CHECK(ready.expr("a*x + y") == ready.expr("y + x*a"));
  CHECK(ready.expr("x^y") != ready.expr("y^x"));
}

TEST_CASE("every function's derivative and enclosure agree with its values") {
  const Ready ready("x' = 1");
  for (const FunctionInfo& function : all_functions()) {
    if (function.arity != 1 || function.function == Function::factorial || is_condition(function.function)) continue;
    CAPTURE(function.name);
    const Expr expr = call(function.function, {ready.expr("x^2")});
    const double x = function.function == Function::acosh ? 1.3 : 0.7;
    const auto at = [&](const Expr& part, double value) { return evaluate(part, {{}, {&value, 1}}); };
    CHECK_THAT(at(derivative(expr, ready.expr("x")), x),
               WithinAbs((at(expr, x + 1e-6) - at(expr, x - 1e-6)) / 2e-6, 1e-7));
    const Interval range{x - 0.2, x + 0.2};
    for (int i = 0; i <= 20; ++i)
      CHECK(enclose(expr, {{}, {&range, 1}}).contains(at(expr, std::lerp(range.low, range.high, i / 20.0))));
  }
}

TEST_CASE("intervals hold the extremes between their ends, and keep zero exact") {
  const Ready ready("x' = 1");
  const auto over = [&](const std::string& text, Interval range) {
    return enclose(ready.expr(text), {{}, {&range, 1}});
  };
  CHECK(over("sin(x)", {1, 2}).high == 1);
  CHECK(over("x^2", {-1, 2}).low == 0);
  CHECK(over("1/x", {-1, 1}).contains(Interval::whole()));
  CHECK(over("x/(1 + x)", 0).is_zero());
  CHECK(over("x*x*x", 1e-200).high > 0);
  CHECK(over("if(x > 1, 3, 5)", {0, 2}).contains({3, 5}));
}

TEST_CASE("sums and products of intervals hold the exact result") {
  std::mt19937 random(1);
  const auto any = [&] {
    return std::ldexp(static_cast<double>(random() % 9) - 4, static_cast<int>(random() % 70)) / 3;
  };
  const auto exactly = [](double value) {
    int exponent = 0;
    const double mantissa = std::frexp(value, &exponent);
    return Rational(static_cast<long>(std::ldexp(mantissa, 53))) * Rational(2).pow(exponent - 53);
  };
  const auto holds = [&](Interval range, const Rational& value) {
    return exactly(range.low) <= value && value <= exactly(range.high);
  };
  for (int i = 0; i < 1000; ++i) {
    const double a = any();
    const double b = any();
    CHECK(holds(Interval(a) + b, exactly(a) + exactly(b)));
    CHECK(holds(Interval(a) * b, exactly(a) * exactly(b)));
    if (b != 0) CHECK(holds(Interval(a) / b, exactly(a) / exactly(b)));
  }
}

TEST_CASE("a source is told from a drain") {
  const auto [flux, drains] = GENERATE(table<std::string, bool>({{"2 + sin(t)", false},
                                                                 {"2 + 2*sin(t)", false},
                                                                 {"0.1 + 0.1*cos(t)", false},
                                                                 {"Y + Y*sin(t)", false},
                                                                 {"1 - exp(-t)", false},
                                                                 {"1 - tanh(v)", false},
                                                                 {"1 - Y^2/(3 + Y^2)", false},
                                                                 {"(v + 55)/(1 - exp(-(v + 55)/10))", false},
                                                                 {"(2.5 - 0.1*v)/(exp((25 - v)/10) - 1)", false},
                                                                 {"zero/(1 - exp(-zero))", false},
                                                                 {"zero/(exp(-zero) - 1)", true},
                                                                 {"-X/(1 - exp(-X))", true},
                                                                 {"0.999 + sin(t)", true},
                                                                 {"Y + sin(t)", true},
                                                                 {"v/(1 + exp(-v))", true}}));
  CAPTURE(flux);
  const Ready ready("0 =(" + flux + ")=> X; 0 -1-> Y; v' = 1; zero = 0");
  const auto boundaries = boundary_behaviour(ready.model, parameter_ranges(ready.model, ready.values.parameters));
  CHECK(boundaries[ready.index("X")].drain.has_value() == drains);
  CHECK_FALSE(boundaries[ready.index("X")].is_invariant);
}

TEST_CASE("a parameter's range holds whatever events make of it") {
  constexpr double endless = Interval::infinity;
  const auto [events, low, high] =
      GENERATE_COPY(table<std::string, double, double>({{"at 1: k = 4", 1, 4},
                                                        {"every 1: k = k - 3", -endless, 1},
                                                        {"every 1: k = k/2", 0, 1},
                                                        {"every 1: k = k + X", 1, endless},
                                                        {"at 1: k = sin(t)", -1, 1},
                                                        {"at 2: k = j; at 1: j = -2", -2, 1}}));
  CAPTURE(events);
  const Ready ready("0 -k*j-> X; k = 1; j = 1; " + events);
  const std::vector<Interval> values(ready.values.parameters.begin(), ready.values.parameters.end());
  const Interval range = parameter_ranges(ready.model, values)[ready.index("k")];
  CHECK(range.low == low);
  CHECK(range.high == high);
  // As SBML's species are tested.
  const Ready unmarked("X' = k; k = 1; j = 1; y' = j; " + events);
  CHECK(non_negative_species(unmarked.model, values, {true, false})[0] == (low >= 0));
}

TEST_CASE("a limit is taken only where there is one") {
  const Ready ready("x' = 0; y' = a; a = 0");
  const auto at_zero = [&](const std::string& text) {
    return evaluate_with_limits(ready.expr(text), {ready.values.parameters, ready.values.start});
  };
  CHECK(at_zero("sin(3*x)/x") == 3);
  CHECK(at_zero("(exp(a) - 1 - a)/a^2") == 0.5);
  CHECK(at_zero("x*log(x)") == 0);
  CHECK(at_zero("(sin(x) - sin(y))/(x - y)") == 1);
  CHECK(at_zero("a*x/y") == 0);
  for (const std::string text : {"1/x^2", "x/y", "abs(x)/x", "x^2*y/(x^4 + y^2)", "log(x)", "sin(1/x)", "x/a"}) {
    CAPTURE(text);
    CHECK_FALSE(std::isfinite(at_zero(text)));
  }
}

TEST_CASE("a saturating rate's slope is written over one denominator") {
  const Ready ready("S =(V*S/(K + S))=> 0; V = 1; K = 1; S = 1");
  CHECK(print(derive_jacobian(derive_system(ready.model))[0][0].second) == "-V*K/(K + S)^2");
}

}  // namespace rxn::test
