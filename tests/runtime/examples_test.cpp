#include <numbers>

#include "examples/examples.hpp"
#include "runtime/output/report/text_report.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

namespace {

/// An example with some settings, studied.
struct Lesson {
  explicit Lesson(std::string_view name, std::vector<std::string> settings = {})
      : ready(Ready::example(name, std::move(settings))), study(ready->study()) {}

  [[nodiscard]] std::string verdicts() const { return test::verdicts(study); }
  [[nodiscard]] double equilibrium(std::size_t number, const std::string& species) const {
    return study.equilibria.points.at(number).state[ready->index(species)].value_or(-1);
  }
  [[nodiscard]] double end(const std::string& species) const { return study.run.result.state[ready->index(species)]; }
  [[nodiscard]] Interval late_range(const std::string& species) const {
    return study.run.trajectory.range(ready->index(species), study.run.trajectory.index_at(study.run.result.time / 2));
  }
  [[nodiscard]] double period() const { return study.run.period.value_or(0); }
  [[nodiscard]] std::string text() const { return report_text(study, {{}, 300}); }

  std::unique_ptr<Ready> ready;
  Study study;
};

Approx about(double value, double share = 1e-3) { return Approx(value).epsilon(share); }

}  // namespace

TEST_CASE("every example runs without a warning, and says what to look for and to try") {
  for (const EmbeddedFile& file : example_files()) {
    const std::string text(file.text);
    CAPTURE(file.name);
    CHECK(messages(text).empty());
    CHECK_THAT(text, Contains("# Look for:") && Contains("# Try:"));
    CHECK(Lesson(file.name).study.run.result.status == RunStatus::ok);
  }
}

TEST_CASE("the lessons on one population show what they claim") {
  CHECK(Lesson("exponential").verdicts() == "unstable node");
  CHECK(Lesson("exponential").ready->at(1.386, "N") == about(2));
  CHECK(Lesson("exponential").ready->run_to(2000).status == RunStatus::overflow);
  CHECK(Lesson("logistic").verdicts() == "unstable node, stable node");
  CHECK(Lesson("logistic", {"N=150"}).end("N") == about(100));
  CHECK(Lesson("allee").verdicts() == "stable node, unstable node, stable node");
  CHECK(Lesson("allee").end("N") > 99);
  CHECK(Lesson("allee", {"N=19"}).end("N") < 1);
  CHECK_THAT(Lesson("harvest").text(), Contains("exists when r > E"));
  CHECK(Lesson("harvest", {"E=0.5"}).study.equilibria.points[1].drift.begin()->second == about(25));
  CHECK(Lesson("harvest", {"E=1.1"}).verdicts() == "stable node");
}

TEST_CASE("the lessons on several populations show what they claim") {
  CHECK(Lesson("two_islands").equilibrium(0, "n2") == 50);
  CHECK(Lesson("two_islands", {"m12=0.2"}).equilibrium(0, "n2") > 50);
  CHECK(Lesson("two_islands", {"b1=1.2"}).verdicts().empty());
  CHECK(Lesson("lotka_plain").verdicts() == "unstable saddle, neutral centre");
  CHECK(Lesson("lotka_plain").period() == about(6.608));
  CHECK(Lesson("lotka_plain", {"R=4"}).period() > 7);
  CHECK(Lesson("rabbits_foxes", {"a=10"}).equilibrium(1, "R") == about(1 / 0.15));
  CHECK(Lesson("rabbits_foxes", {"a=10"}).equilibrium(1, "F") == 10);
  CHECK(Lesson("rabbits_foxes_cookbook").study.equilibria.points[1].verdict.period().value_or(0) ==
        about(5.130199, 1e-7));
  CHECK(Lesson("rabbits_foxes_cookbook", {"u=19", "v=10"}).period() == about(5.1302));
  CHECK(Lesson("lynx_hare").period() == about(9, 0.03));
  CHECK_THAT(Lesson("competition").text(), Contains("stable when a12·a21 < 1"));
  CHECK(Lesson("competition", {"a12=1.5", "a21=1.5"}).verdicts() ==
        "unstable star, stable node, unstable saddle, stable node");
  CHECK(Lesson("grassy_island").verdicts() == "unstable saddle, stable spiral, unstable saddle");
  CHECK(Lesson("grassy_island", {"a=1"}).verdicts() == "unstable saddle, stable node");
  CHECK(Lesson("enrichment").period() > 0);
  CHECK(Lesson("enrichment", {"K=2.99"}).verdicts() == "unstable saddle, stable spiral, unstable saddle");
  CHECK(Lesson("enrichment", {"K=3.01"}).verdicts() == "unstable saddle, unstable spiral, unstable saddle");
  CHECK_THAT(Lesson("rock_paper_scissors").verdicts(), Contains("neutral centre"));
  CHECK(Lesson("rock_paper_scissors", {"a=2"}).equilibrium(2, "C") > 1);
}

TEST_CASE("the lessons on disease show what they claim") {
  CHECK_THAT(Lesson("epidemic").text(), Contains("attracts where S < gamma/beta = 333.3"));
  CHECK(Lesson("epidemic").end("S") == about(59, 0.01));
  CHECK(Lesson("epidemic", {"S=300"}).study.run.trajectory.range(1).high == 1);
  CHECK_THAT(Lesson("endemic").text(), Contains("exists when R₀ > 1; stable whenever it exists"));
  CHECK(Lesson("endemic", {"beta=0.1"}).verdicts() == "stable node");
  const Lesson dosing("dosing");
  CHECK(dosing.period() == about(12));
  CHECK(dosing.late_range("Blood").low == about(64, 0.02));
  CHECK(dosing.late_range("Blood").high == about(120, 0.02));
  CHECK(Lesson("dosing", {"interval=6", "dose=50"}).late_range("Blood").width() <
        dosing.late_range("Blood").width() / 2);
}

TEST_CASE("the lessons on chemistry and genes show what they claim") {
  const Lesson enzyme("enzyme");
  CHECK(enzyme.study.laws.size() == 2);
  CHECK(enzyme.ready->at(10, "P") == about(2, 0.02));
  CHECK(Lesson("enzyme", {"E=0.2"}).ready->at(10, "P") == about(4, 0.02));
  CHECK(Lesson("toggle_switch").verdicts() == "stable node, unstable saddle, stable node");
  CHECK(Lesson("toggle_switch", {"n=1"}).verdicts() == "stable node");
  CHECK_THAT(Lesson("brusselator").text(), Contains("stable when B < 1 + A²"));
  CHECK(Lesson("brusselator").period() == about(7.157));
  CHECK(Lesson("brusselator", {"B=1.5"}).verdicts() == "stable spiral");
  const Lesson oregonator("oregonator");
  CHECK(oregonator.study.run.result.was_stiff);
  CHECK(oregonator.late_range("X").high > 1e4 * oregonator.late_range("X").low);
  CHECK_THAT(Lesson("oregonator", {"f=0.25"}).verdicts(), Contains(", stable"));
  CHECK(Lesson("repressilator").verdicts() == "unstable saddle-focus");
  CHECK(Lesson("repressilator").late_range("P1").width() > 10);
  CHECK(Lesson("repressilator", {"a=3"}).verdicts() == "stable spiral");
}

TEST_CASE("the food chain is chaotic") {
  const Lesson chain("food_chain");
  CHECK_THAT(" " + chain.verdicts(), !Contains(" stable"));
  CHECK(chain.period() == 0);
  CHECK(std::abs(Lesson("food_chain", {"X=0.8001"}).end("Z") - chain.end("Z")) > 0.1);
  CHECK_THAT(" " + Lesson("food_chain", {"b1=2"}).verdicts(), Contains(" stable"));
}

}  // namespace rxn::test
