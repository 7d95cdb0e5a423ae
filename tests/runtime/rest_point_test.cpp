#include <fmt/format.h>

#include <numbers>

#include "runtime/output/report/text_report.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

/// 0 → X1 → … → Xn → 0, at the rate 1.
static std::string fed_chain(int length) {
  std::string text = fmt::format("0 -1-> X1; X{} -1-> 0\n", length);
  for (int i = 1; i < length; ++i) text += fmt::format("X{} -1-> X{}\n", i, i + 1);
  return text;
}

static Verdict verdict_at_rest(const std::string& text) {
  const Study study = Ready(text).study();
  REQUIRE(study.rest_point);
  return study.rest_point.value_or(PolishedRest()).verdict;
}

TEST_CASE("a model too large for a list gets its steady state, and its slowest eigenvalues") {
  // Diffusion on a closed row of n cells has the eigenvalues −4·sin²(k·π/2n). That for k = 0 is its law's.
  const int cells = GENERATE(150, 300);
  std::string text = fmt::format("X1 = {}; simulate to 1\n", 2 * cells);
  for (int i = 1; i < cells; ++i) text += fmt::format("X{} <-1- -1-> X{}\n", i, i + 1);
  const Study study = Ready(text).study();
  REQUIRE(study.rest_point);
  const PolishedRest rest = study.rest_point.value_or(PolishedRest());
  for (const double value : rest.state) CHECK_THAT(value, WithinRel(2, 1e-11));
  CHECK(rest.verdict.stability == Stability::stable);
  REQUIRE(rest.verdict.eigenvalues.size() >= 3);
  for (int k = 1; k <= 3; ++k) {
    CHECK_THAT(rest.verdict.eigenvalues[k - 1].real(),
               WithinRel(-4 * std::pow(std::sin(k * std::numbers::pi / (2 * cells)), 2), 1e-6));
  }
  CHECK_FALSE(study.equilibria.complete());
  CHECK_THAT(report_text(study, {{}, 1000}), Contains("computed, not proved"));
}

TEST_CASE("a large model's steady state is not called stable if an absent species could invade") {
  std::string text = "0 -1-> X0; X130 -1-> 0; X0 + P -500-> 2P; P -1-> 0; simulate to 1\n";
  for (int i = 0; i < 130; ++i) text += fmt::format("X{} -1-> X{}; X{} -{}-> 0\n", i, i + 1, i, 0.001 * i);
  const Study study = Ready(text).study();
  REQUIRE(study.rest_point);
  CHECK(study.rest_point.value_or(PolishedRest()).verdict.stability != Stability::stable);
}

TEST_CASE("a long chain has the eigenvalues on its diagonal, and no invented oscillation") {
  const Verdict verdict = verdict_at_rest(fed_chain(130));
  CHECK(verdict_name(verdict) == "stable node");
  for (const std::complex<double> value : verdict.eigenvalues) CHECK(std::abs(value + 1.0) < 1e-12);
}

TEST_CASE("an eigenvalue that rounding would move is left out") {
  // With a drift, the tridiagonal Jacobian has the eigenvalues −1.5 + √2·cos(k·π/(n + 1)), all ill-conditioned.
  const int length = GENERATE(130, 300);
  std::string text = fed_chain(length) + "X1 -0.5-> 0\n";
  for (int i = 1; i < length; ++i) text += fmt::format("X{} -0.5-> X{}\n", i + 1, i);
  int k = 0;
  for (const std::complex<double> value : verdict_at_rest(text).eigenvalues)
    CHECK(std::abs(value + 1.5 - std::numbers::sqrt2 * std::cos(++k * std::numbers::pi / (length + 1))) < 1e-5);
}

TEST_CASE("a part of a large model that starts at an unstable state makes the whole unstable") {
  const Verdict verdict = verdict_at_rest(fed_chain(130) + "species N; N' = 10*N*(N/20 - 1)*(1 - N/100); N = 20");
  REQUIRE(verdict.stability == Stability::unstable);
  CHECK_THAT(verdict.eigenvalues[0].real(), WithinRel(8, 1e-9));
}

TEST_CASE("a run that rests at a fold or a corner does not make it stable") {
  const std::string text =
      GENERATE("species N; N' = N*log(100/N) - 100/exp(1); N = 80", "species x; x' = x^2 - 2*pi*x + pi^2; x = 0.5",
               "species N; N' = abs(2 - exp(N)); N = 0.3", "species N; N' = max(0, 1 - N^1.7); N = 0.3");
  CAPTURE(text);
  CHECK(verdict_at_rest(text).stability != Stability::stable);
}

TEST_CASE("a large run that starts on a separatrix has no steady state but the one where it ends") {
  const Ready ready("species u, v; u' = 10*(10/(1 + v^2) - u); v' = 10*(10/(1 + u^2) - v); u = 1; v = 1\n" +
                    fed_chain(121));
  const Study study = ready.study();
  const std::size_t v = ready.index("v");
  CHECK((study.steady_state().empty() || std::abs(study.steady_state()[v] - study.run.result.state[v]) < 0.1));
}

TEST_CASE("swings that have all but died away in a large model are no cycle") {
  std::string text = "u' = v - 0.002*(u - 2); v' = 2 - u - 0.002*v; u = 2.1; v = 0; 0 -u-> X1; X130 -0.01-> 0\n";
  for (int i = 1; i < 130; ++i) text += fmt::format("X{0} <-1- -1-> X{1}; X{0} -0.01-> 0\n", i, i + 1);
  CHECK(Ready(text).study().run.fate.name() != "cycle");
}

}  // namespace rxn::test
