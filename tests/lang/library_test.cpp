#include "stdlib/library.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

namespace {

struct KnownResult {
  std::string model;
  double time;
  std::string expression;
  double value;
};

const double e = std::exp(1.0);

// Each value is a closed form, an equilibrium, or a quantity that the closed form keeps constant.
const std::vector<KnownResult> known_results{
    {"growth(N, 2); N = 3", 1, "N", 3 * e* e},
    {"death(N, 2); N = 3", 1, "N", 3 / e / e},
    {"logistic(N, 1, 10); N = 1", 1, "N", 10 / (1 + 9 / e)},
    {"allee(N, 1, 2, 10); N = 2.1", 50, "N", 10},
    {"allee(N, 1, 2, 10); N = 1.9", 80, "1 + N", 1},
    {"x' = holling1(3, 2)", 1, "x", 6},
    {"x' = holling2(3, 2, 0.5)", 1, "x", 1.5},
    {"x' = holling3(3, 2, 0.5)", 1, "x", 1.8},
    {"growth(R, 5); predation(R, F, 1, 0.15); death(F, 1); R = 10; F = 2", 7, "0.15*R + F - log(R) - 5*log(F)",
     3.5 - std::log(320)},
    {"const P = 1; predation2(N, P, 2, 0.5, 1); N = 3", 1, "log(N/3) + N", 1},
    {"const P = 1; predation3(N, P, 2, 0.5, 1); N = 2", 1, "N - 1/N", -0.5},
    {"logistic(A, 1, 3); logistic(B, 1, 3); competition(A, B, 1/6, 1/6); A = 1; B = 5", 100, "A", 2},
    {"logistic(A, 1, 1); logistic(B, 1, 1); mutualism(A, B, 0.5, 0.5); A = 1; B = 3", 100, "B", 2},
    {"migration(A, B, 1, 3); A = 4", 1, "B", 1 - std::exp(-4)},
    {"immigration(N, 2); harvest(N, 1, C)", 1, "C", 2 / e},
    {"quota(N, 2, 1); N = 3", 1, "N + log(N/3)", 1},
    {"sir(S, I, R, 0.2, 1); S = 9; I = 1", 100, "S*exp(0.2*R)", 9},
    {"sis(S, I, 0.2, 1); S = 9; I = 1", 100, "I", 5},
    {"seir(S, E, I, R, 0.2, 3, 1); S = 9; I = 1", 100, "S*exp(0.2*(10 - S))", 9},
    {"sir(S, I, R, 1, 1); births_and_deaths(S, I, R, 1, 10); S = 9; I = 1", 100, "I", 4},
    {"vaccination(S, R, 3); waning(R, S, 1); S = 4", 50, "R", 3},
    {"binding(A, B, C, 2, 3); A = 1; B = 2", 50, "A*B/C", 1.5},
    {"const S = 2; enzyme(E, S, ES, P, 3, 4, 2); E = 1", 50, "ES", 0.5},
    {"x' = saturation(1, 3) + hill(2, 1, 2)", 1, "x", 1.05},
    {"michaelis_menten(S, P, 2, 3); S = 5", 1, "S + 3*log(S/5)", 3},
    {"competitive_inhibition(S, P, 2, 2, 3, 1); S = 5", 1, "S + 9*log(S/5)", 3},
    {"uncompetitive_inhibition(S, P, 2, 2, 3, 1); S = 5", 1, "3*S + 3*log(S/5)", 13},
    {"noncompetitive_inhibition(S, P, 1, 2, 3, 1); S = 5", 1, "S + 3*log(S/5)", 4},
    {"hill_kinetics(S, P, 2, 1, 2); S = 4", 1, "S - 1/S", 1.75},
    {"flow(X, 2, 5)", 1, "X", 5 * (1 - 1 / e / e)},
    {"chemostat(S, X, 1, 10, 2, 3, 0.5); X = 1", 100, "X", 3.5},
    {"x' = activated(2, 1, 2) + 10*repressed(2, 1, 2)", 1, "x", 2.8},
    {"expression(M, P, 6, 5, 2, 3)", 50, "P", 5},
    {"repression(2, P, 10, 1, 2, 4)", 50, "P", 0.5},
    {"activation(2, P, 10, 1, 2, 4)", 50, "P", 2},
};

}  // namespace

TEST_CASE("each piece of the standard library gives a known result") {
  for (const KnownResult& known : known_results) {
    CAPTURE(known.model);
    CHECK_THAT(
        Ready("use ecology; use epidemics; use kinetics; use genes\n" + known.model).at(known.time, known.expression),
        WithinRel(known.value, 1e-7));
  }
}

TEST_CASE("no piece of the standard library lacks a test") {
  for (const EmbeddedFile& file : library_files()) {
    const Source source("library", std::string(file.text));
    ErrorList errors;
    for (const syntax::Node& statement : syntax::parse(source, errors).statements) {
      const std::string call = std::string(statement[0].text()) + "(";
      CAPTURE(call);
      CHECK(std::ranges::any_of(known_results,
                                [&](const KnownResult& known) { return known.model.find(call) != std::string::npos; }));
    }
    CHECK(errors.empty());
  }
}

}  // namespace rxn::test
