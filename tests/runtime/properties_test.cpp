#include <fmt/format.h>

#include <numeric>

#include "lang/exchange/rxn_writer.hpp"
#include "lang/symbolic/evaluate.hpp"
#include "runtime/numerics/kernel/rates.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

namespace {

std::multiset<std::string> unordered_verdicts(const Study& study) {
  std::multiset<std::string> all;
  for (const Equilibrium& point : study.equilibria.points)
    all.insert(fmt::format("{} {}", static_cast<int>(point.verdict.stability), static_cast<int>(point.verdict.type)));
  return all;
}

}  // namespace

TEST_CASE("planted roots are all found, and no others") {
  std::mt19937 random(GENERATE(range(0U, 30U)));
  // Roots in u and v, hidden by a change of variables, a mixing of the equations, and factors without real roots.
  std::array<std::set<int>, 2> roots;
  std::array<std::string, 2> factors{"(1 + x^2)", "1"};
  for (std::size_t k = 0; k < 2; ++k) {
    for (unsigned count = 1 + random() % 3; count > 0; --count) {
      const int root = static_cast<int>(random() % 9) - 4;
      roots[k].insert(root);
      factors[k] += fmt::format("*({} - ({})/3)", k == 0 ? "x + y" : "x - 2*y", root);
    }
  }
  const std::string text = fmt::format("x' = {0} + 2*{1}; y' = {0} - {1}; simulate to 1e-6", factors[0], factors[1]);
  CAPTURE(text);
  const Ready ready(text);
  const Study study = ready.study();
  CHECK(study.equilibria.complete());
  CHECK(study.equilibria.points.size() == roots[0].size() * roots[1].size());
  for (const Equilibrium& point : study.equilibria.points) {
    const std::array planted{3 * (point.state[0].value_or(0) + point.state[1].value_or(0)),
                             3 * (point.state[0].value_or(0) - 2 * point.state[1].value_or(0))};
    for (std::size_t k = 0; k < 2; ++k)
      CHECK(std::ranges::any_of(roots[k], [&](int root) { return std::abs(planted[k] - root) < 1e-13; }));
  }
}

TEST_CASE("the units of time and amount change no verdict") {
  std::mt19937 random(GENERATE(range(0U, 20U)));
  std::vector<std::string> lines = random_network(random, 3, 5, false);
  lines.emplace_back("X0 -3-> 2X0");
  const Ready plain(joined(lines) + "simulate to 1e-3");
  const Expr time = power(10, static_cast<int>(random() % 41) - 20);
  const Expr amount = power(10, static_cast<int>(random() % 41) - 20);
  Model rescaled = plain.model;
  rescaled.reactions.clear();
  for (Reaction reaction : plain.model.reactions) {
    reaction.rate = reaction.rate * time * amount;
    for (const Participant& reactant : reaction.reactants)
      reaction.rate = reaction.rate / power(amount, reactant.coefficient);
    rescaled.add_reaction(reaction);
  }
  for (Quantity& species : rescaled.species) species.value = species.value.value_or(0) * amount;
  rescaled.end_time = Rational(1, 1000) / time;
  const Ready other(write_rxn(rescaled));
  CHECK(verdicts(other.study()) == verdicts(plain.study()));
}

TEST_CASE("every reported equilibrium is one, whatever the order and the names") {
  const unsigned seed = GENERATE(range(0U, 20U));
  std::mt19937 random(seed);
  std::vector<std::string> lines = random_network(random, 3, 5, seed % 2 == 0);
  lines.emplace_back("simulate to 1");
  const Ready ready(joined(lines));
  const Study study = ready.study();
  CHECK(study.equilibria.complete());
  for (const Equilibrium& point : study.equilibria.points) {
    std::vector<double> state;
    for (const auto& value : point.state) state.push_back(value.value_or(0));
    for (const Expr& rate : study.derivation.system().rates)
      CHECK_THAT(evaluate(rate, {ready.values.parameters, state}), WithinAbs(0, 1e-10));
  }
  std::ranges::shuffle(lines, random);
  std::string renamed = joined(lines);
  std::ranges::replace(renamed, 'X', 'q');
  const Ready other(renamed);
  CHECK(unordered_verdicts(other.study()) == unordered_verdicts(study));
  CHECK_THAT(other.at(1, "q1"), WithinRel(ready.at(1, "X1"), 1e-7));
}

TEST_CASE("a printed model reads back as the same model") {
  std::mt19937 random(GENERATE(range(0U, 20U)));
  const std::string text =
      joined(random_network(random, 4, 8, false)) +
      "X0 =(k0*N/(1 + N^2.5))=> (k1) X1; N := X0 - X2/3; y' = if(t < 1, -y, N); every 2: y = 1, k2 = k2/2";
  const std::string printed = write_rxn(read(text).model);
  CHECK(write_rxn(read(printed).model) == printed);
  const Ready original(text);
  const Ready copy(printed);
  for (const Quantity& species : original.model.species) {
    const auto slope = [&](const Ready& ready) {
      return ready.values.at_start(derive_system(ready.model).rates[ready.index(species.name())]);
    };
    CHECK((std::isnan(slope(original)) || slope(copy) == Approx(slope(original)).epsilon(1e-12)));
  }
}

TEST_CASE("the Jacobians, symbolic and compiled, agree with finite differences") {
  std::mt19937 random(GENERATE(range(0U, 20U)));
  const Ready ready(joined(random_network(random, 5, 10, false)) +
                    "X0 =(X1^1.5*exp(-X2/9)/(2 + X0*X3))=> (1 + X4) X1; 3X2 -0.01-> X3");
  Rates rates(ready.kernel);
  rates.set_parameters(ready.values.parameters);
  const SparsePattern& pattern = ready.kernel.jacobian().pattern;
  std::vector<double> entries(pattern.indices.size());
  rates.evaluate_jacobian(0, ready.values.start, entries);
  const System system = derive_system(ready.model);
  const std::vector<Gradient> symbolic = derive_jacobian(system);
  for (std::size_t row = 0; row < 5; ++row) {
    for (std::size_t column = 0; column < 5; ++column) {
      const auto nudged = [&](double by) {
        std::vector<double> state = ready.values.start;
        state[column] += by;
        return evaluate(system.rates[row], {ready.values.parameters, state});
      };
      const auto difference = WithinAbs((nudged(1e-5) - nudged(-1e-5)) / 2e-5, 1e-6);
      const auto entry = std::ranges::find(pattern.line(row), column);
      CHECK_THAT(
          entry == pattern.line(row).end() ? 0 : entries[pattern.starts[row] + (entry - pattern.line(row).begin())],
          difference);
      const auto slope = std::ranges::find(symbolic[row], column, &Gradient::value_type::first);
      CHECK_THAT(slope == symbolic[row].end() ? 0 : ready.values.at_start(slope->second), difference);
    }
  }
}

TEST_CASE("reverse pairs and families of transfers give the rates and slopes of the plain equations") {
  std::mt19937 random(GENERATE(range(0U, 20U)));
  const std::array rules{"{0} + P <-k- -m-> {1}",     "{1} -m-> {0} + P",    "{0} + P -k-> {1} + P",
                         "{0} <-k- -m-> {1}",         "2{0} -k-> {0} + {1}", "2{0} <-m- -k-> {1}",
                         "{0} + P <-k- -m-> {1} + P", "{0} + {1} -k-> P"};
  std::string text = "k = 0.7; m = 1.3; P = 2\n";
  constexpr unsigned species = 9;
  for (unsigned i = 0; i < species; ++i) text += fmt::format("species X{0}; X{0} = {1}\n", i, 1 + random() % 9);
  for (int i = 0; i < 80; ++i) {
    const auto name = [&] { return fmt::format("X{}", random() % species); };
    text += fmt::format(fmt::runtime(rules[random() % rules.size()]), name(), name()) + "\n";
  }
  const Ready ready(text);
  CHECK(ready.kernel.transfers.size() > 10);
  CHECK(ready.kernel.transfers.size() < ready.kernel.simple_fluxes.size());
  Rates rates(ready.kernel);
  rates.set_parameters(ready.values.parameters);
  std::vector<double> slopes(ready.kernel.size());
  rates.evaluate(0, ready.values.start, slopes);
  const SparsePattern& pattern = ready.kernel.jacobian().pattern;
  std::vector<double> entries(pattern.indices.size());
  rates.evaluate_jacobian(0, ready.values.start, entries);
  const System system = derive_system(ready.model);
  for (std::size_t row = 0; row < slopes.size(); ++row) {
    CHECK_THAT(slopes[row], WithinAbs(ready.values.at_start(system.rates[row]), 1e-11));
    for (std::size_t i = pattern.starts[row]; i < pattern.starts[row + 1]; ++i) {
      const Expr slope = derivative(system.rates[row], ready.model.species[pattern.indices[i]].symbol);
      CHECK_THAT(entries[i], WithinAbs(ready.values.at_start(slope), 1e-11));
    }
  }
}

TEST_CASE("conservation laws hold along runs") {
  std::mt19937 random(GENERATE(range(0U, 20U)));
  const Ready ready(joined(random_network(random, 4, 4, true)) + "X0 + E <-1- -2-> C; E = 1; simulate to 50");
  const Derivation derivation = derive(ready.kernel.source(), &ready.values, {1e-3});
  const RunResult end = ready.run_to(50);
  CHECK(derivation.laws.size() == 2);
  for (const Law& law : derivation.laws)
    CHECK_THAT(evaluate(law.combination, {{}, end.state}), WithinRel(ready.values.at_start(law.total), 1e-9));
}

}  // namespace rxn::test
