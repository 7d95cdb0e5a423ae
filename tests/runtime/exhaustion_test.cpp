#include "runtime/analysis/equilibria/exhaustion.hpp"

#include <fmt/format.h>

#include <numbers>

#include "runtime/output/report/text_report.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {
namespace {

/// Adds a species that rests at one value, and whose rate keeps exact algebra out.
Study study_by_intervals(const std::string& text) {
  return Ready(text + "\nspecies Q; Q' = exp(-Q) - Q; simulate to 0.01").study();
}

/// Whether the list is taken to be whole when nothing may be added to it.
bool passes_for_whole(const Ready& ready, const Study& study, const std::vector<std::vector<double>>& states) {
  const Dynamics dynamics(ready.model, ready.values, rates_at(study.derivation.system().rates, ready.values),
                          ready.kernel.source().sinks(), study.laws);
  IntervalProver prover(dynamics);
  std::vector<Box> boxes;
  for (const std::vector<double>& state : states) {
    if (const auto box = prover.verify(state)) boxes.push_back(*box);
  }
  const auto finds_nothing = [](const std::vector<double>&) { return std::optional<Box>(); };
  const auto faces = rule_out_other_states(dynamics, prover, boxes, {ready.values.start}, {}, finds_nothing);
  return faces && faces->empty();
}

}  // namespace

TEST_CASE("planted roots that are close, tiny, vast or on the boundary are all found") {
  const auto roots = GENERATE(values<std::vector<double>>(
      {{1, 2, 3}, {1, 1.00001, 5}, {1e-30, 1e-12, 1}, {0, 1e-20, 7}, {0, 1, 1e25}, {1e-9, 1.001e-9, 1e9}}));
  CAPTURE(roots);
  // Each link of the cascade passes its input on one to one, so every root gives one equilibrium.
  const Study study = study_by_intervals(
      fmt::format("species X, A, B, C; X' = -(X - {})*(X - {})*(X - {})*(1 + C^1.3)\n", roots[0], roots[1], roots[2]) +
      "A' = X/(1 + X) - A; B' = A^2 - B*(2 + B); C' = B - sqrt(2)*C");
  CHECK(study.equilibria.completeness == Completeness::by_intervals);
  REQUIRE(study.equilibria.points.size() == roots.size());
  for (std::size_t k = 0; k < roots.size(); ++k)
    CHECK_THAT(study.equilibria.points[k].state[0].value_or(-1), WithinRel(roots[k], 1e-9));
}

TEST_CASE("rates with exponentials, logarithms, real powers and irrational constants get whole lists") {
  const auto [text, roots] = GENERATE(table<std::string, std::vector<double>>(
      {{"species X; X' = 3*X*exp(-X) - X", {0, std::log(3)}},
       {"species X; X' = X*(1 - (X/5)^1.37)", {0, 5}},
       {"species X; X' = log(1 + X) - 2", {std::expm1(2)}},
       {"species X; X' = X*(X - pi)*(10^0.7 - X)", {0, std::numbers::pi, std::pow(10, 0.7)}},
       {"X' = (X + 2)*(exp(X) - 3)", {-2, std::log(3)}},
       {"species X; X' = 1 + X^1.5", {}}}));
  CAPTURE(text);
  const Study study = study_by_intervals(text + "; 0 =(X)=> A; A -2-> B; B -3-> C; 2C -1-> 0; C -1-> 0; 0 -5-> A");
  const auto x = std::ranges::find(study.model().species, "X", [](const Quantity& each) { return each.symbol.name(); });
  CHECK(study.equilibria.complete());
  REQUIRE(study.equilibria.points.size() == roots.size());
  for (std::size_t k = 0; k < roots.size(); ++k)
    CHECK_THAT(study.equilibria.points[k].state[x->symbol.index()].value_or(-1), WithinRel(roots[k], 1e-9));
}

TEST_CASE("roots that intervals cannot part are not passed off as a whole list") {
  const std::string rate = GENERATE("(X - pi)^2", "(X - pi)*(X - pi - 1e-40)", "sin(X)", "X*(X - exp(-900))");
  CAPTURE(rate);
  const Study study = study_by_intervals("species X; X' = " + rate + "; 0 =(X)=> A; A -2-> B -3-> C -1-> 0");
  CHECK_FALSE(study.equilibria.complete());
}

TEST_CASE("intervals accept the exact solver's list on random networks, and no shorter one") {
  std::size_t accepted = 0;
  constexpr unsigned networks = 16;
  for (unsigned seed = 0; seed < networks; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const Ready ready(joined(random_network(random, 4, 7, seed % 2 == 0)) + "simulate to 0.01");
    const Study study = ready.study();
    REQUIRE(study.equilibria.completeness == Completeness::by_algebra);
    std::vector<std::vector<double>> states;
    for (const Equilibrium& point : study.equilibria.points) {
      states.emplace_back();
      for (const auto& value : point.state) states.back().push_back(value.value_or(0));
    }
    const bool is_accepted = passes_for_whole(ready, study, states);
    CHECK_FALSE((is_accepted && !study.equilibria.families.empty()));
    accepted += is_accepted ? 1 : 0;
    for (std::size_t k = 0; k < states.size(); ++k) {
      auto fewer = states;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(k));
      CHECK_FALSE(passes_for_whole(ready, study, fewer));
    }
  }
  CHECK(accepted >= networks / 2);
}

TEST_CASE("a verdict that uses up the budget does not stop the next equilibrium") {
  std::string text = "species x0; x0' = 0.001 + 1.2825259676779*x29^3/(1 + x29^3) - x0; x0 = 1; simulate to 1\n";
  for (int i = 1; i < 30; ++i) {
    const bool saturates = std::ranges::count(std::array{3, 6, 9, 11, 12, 18, 23}, i) > 0;
    const std::string input = saturates ? fmt::format("5*x{0}/(4 + x{0})", i - 1) : fmt::format("x{}", i - 1);
    text += fmt::format("species x{0}; x{0}' = {1} - x{0}\n", i, input);
  }
  const Study study = Ready(text).study();
  CHECK(study.equilibria.complete());
  // The loop's sigmoid cuts the diagonal three times.
  CHECK(study.equilibria.points.size() == 3);
}

TEST_CASE("a growth rate that rounding turns into zero still decides the verdict") {
  CHECK(verdicts(Ready("species x; x' = x*(pi - 3.141592653589793 - x); x = 0.5; simulate to 1").study()) ==
        "unstable node, stable node");
}

}  // namespace rxn::test
