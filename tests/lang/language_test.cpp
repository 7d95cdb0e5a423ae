#include "lang/model/system.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

TEST_CASE("each form of reaction gives its equations") {
  const auto [text, rates] =
      GENERATE(table<std::string, std::string>({{"F + R -b-> (1 + c/b) F; F -d-> 0", "c*F*R - d*F; -b*F*R"},
                                                {"A + A -k-> B", "-2*k*A^2; k*A^2"},
                                                {"2E3 -2E3-> 0", "-4000*E3^2"},
                                                {"A <-k- B", "k*B; -k*B"},
                                                {"A <-j- -k-> B", "j*B - k*A; k*A - j*B"},
                                                {"A -k-> <-j- B", "j*B - k*A; k*A - j*B"},
                                                {"0 -m-> A -k→ ∅", "m - k*A"},
                                                {"A -(b - d)-> 2A", "A*(b - d)"},
                                                {"A -a + b/2-> 0", "-A*(a + 0.5*b)"},
                                                {"0.5 O -k-> 0", "-0.5*k*sqrt(O)"},
                                                {"S =(V*S/(K + S))=> P", "-V*S/(K + S); V*S/(K + S)"},
                                                {"A <=(g)= =(f)=> B", "g - f; f - g"},
                                                {"const A = 1; A + X -k-> 2X", "k*A*X"},
                                                {"dx/dt = a*x; y' = x", "a*x; x"},
                                                {"dx' = 1; d(y)/dt = dx", "1; dx"},
                                                {"A -k*N-> 0; N := A + 1", "-k*A*(A + 1)"},
                                                {"A +\n  B -k->\n  C", "-k*A*B; -k*A*B; k*A*B"},
                                                {"x' = (1 +   # why\n 2\n)", "3"},
                                                {"species B, A; A -k-> B", "k*A; -k*A"},
                                                {"compartment V: A, B; A + B -k-> 0", "-k*A*B/V; -k*A*B/V"},
                                                {"compartment V: A; 0 =([A])=> A", "A/V"},
                                                {"J: A -k-> 0; x' = J", "-k*A; k*A"}}));
  CHECK(equations(text) == rates);
}

TEST_CASE("no keyword is reserved") {
  const std::string word =
      GENERATE("title", "species", "const", "simulate", "to", "start", "at", "every", "when", "module", "use", "in",
               "and", "or", "not", "if", "exp", "compartment", "signed", "from", "d", "dt", "e", "inf", "nan", "π");
  CAPTURE(word);
  CHECK_THAT(Ready(word + " -1-> 0\n" + word + " = 2").at(1, word), WithinRel(2 / std::exp(1), 1e-9));
  CHECK_THAT(Ready("X -" + word + "-> 0\n" + word + " = 2 in [0, 3]\nX = 1").at(1, "X"), WithinRel(std::exp(-2), 1e-9));
  CHECK_THAT(Ready(word + "' = 1\n" + word + "(0) = 2").at(1, word), WithinRel(3, 1e-9));
}

TEST_CASE("each term remembers its reaction") {
  const System system = derive_system(Ready::example("lotka_plain")->model);
  REQUIRE(system.terms[1].size() == 2);
  CHECK(system.terms[1][0].reaction == 1);
  CHECK(system.terms[1][1].reaction == 2);
}

TEST_CASE("values are worked out once, in any order, and follow a setting") {
  const std::string text = "S -k-> I; S = N - I; k = 2*j; N = 10; I = 1; j = 1";
  CHECK(Ready(text).values.start == std::vector{9.0, 1.0});
  const Ready changed(text, {"I(0)=4", "j=1/4"});
  CHECK(changed.values.start == std::vector{6.0, 4.0});
  CHECK(changed.values.at_start(changed.expr("k")) == 0.5);
  CHECK_THROWS_AS(Ready(text, {"q=1"}), UsageError);
}

TEST_CASE("a module's other names are private to each use") {
  const Ready ready(
      "module decay(N, r) { N -k-> M; k = 2*r }\ndecay(A, 1); decay(B, k); k = 0.25; A = 1; B = 1; k_decay1 = 7; x' = "
      "k_decay1");
  CHECK_THAT(ready.at(1, "A"), WithinRel(std::exp(-2), 1e-9));
  CHECK_THAT(ready.at(1, "B"), WithinRel(std::exp(-0.5), 1e-9));
  CHECK_THAT(ready.at(1, "x"), WithinRel(7, 1e-9));
  CHECK(ready.model.species.size() == 5);
}

TEST_CASE("a model's own function hides a library's, but not from the library") {
  CHECK(equations("use kinetics; hill(x, K, n) := x; 0 =(hill(A, 1, 2))=> B; hill_kinetics(A, 0, 1, 1, 2)") ==
        "A; -A^2/(1 + A^2)");
}

TEST_CASE("used files are found beside the file that uses them") {
  const FileLoader loader = [](const std::filesystem::path& path) -> std::string {
    if (path == "lab/parts/a.rxn") return "use \"b.rxn\"; module m(X) { X -f(2)-> 0 }";
    if (path == "lab/parts/b.rxn") return "f(x) := 3*x";
    if (path == "lab/loop.rxn") return "use \"model.rxn\"";
    return read_file(path);
  };
  CHECK(read("use \"parts/a.rxn\"; m(A)", {.loader = loader}, "lab/model.rxn").model.reactions[0].rate == 6);
  CHECK_THAT(messages("use \"loop.rxn\"; A -1-> 0", {.loader = loader}, "lab/model.rxn"), Contains("cycle"));
  CHECK_THAT(messages("use \"none.rxn\"; m(A)", {.loader = loader}),
             Contains("model.rxn:1:5: error") && Contains("no such file") && !Contains("no module"));
  CHECK_THAT(messages("use \".\"; A -1-> 0"), Contains("folder"));
}

TEST_CASE("a file reads the same however it was saved or typed") {
  using namespace std::string_literals;
  const std::string text =
      GENERATE("\xEF\xBB\xBFR -a-> 2R\r\nx' = -a*R^2\r\n"s, "R -a-> 2R\rx' = -a*R^2"s, "R\t-a->\u00a02R\nx’ = −a·R²"s,
               "R –a–> 2R\nx′ = —a × R^2\x1a"s, "R -a\u2192 2R # \n dx/dt = \u200b-a*R*R"s,
               "# caf\xE9\nR \x96"
               "a-> 2R\nx\x92 = -a*R^2"s,
               "\xFF\xFER\0-\0a\0-\0>\0002\0R\0;\0x\0'\0=\0-\0a\0*\0R\0^\0002\0"s,
               "\0R\0-\0a\0-\0>\0002\0R\0;\0x\0'\0=\0-\0a\0*\0R\0^\0002"s);
  CHECK(equations(text) == "a*R; -a*R^2");
}

TEST_CASE("names that look alike are one name") {
  CHECK(Ready("l\u00e8 -\u00b5-> 0; le\u0300 = 1; \u03bc = 2").values.parameters == std::vector{2.0});
  CHECK(read("title “a \\\"b\\\" c\\d”; x' = π").model.title == "a \"b\" c\\d");
}

}  // namespace rxn::test
