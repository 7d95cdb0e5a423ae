#include <fmt/format.h>

#include "lang/support/limits.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {

namespace {

std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  for (std::size_t i = 0; i < count; ++i) all += text;
  return all;
}

/// `pattern` for i = 1 … count, with {0} for i and {1} for i − 1.
std::string chain(const std::string& pattern, int count) {
  std::string all;
  for (int i = 1; i <= count; ++i) all += fmt::format(fmt::runtime(pattern), i, i - 1);
  return all;
}

}  // namespace

TEST_CASE("what beginners type gets its place and its fix") {
  const auto [text, place, fix] = GENERATE(table<std::string, std::string, std::string>(
      {{"F + R -> 2F", "1:7: error: this arrow has no rate", "write F + R -k-> 2F"},
       {"A --> B", "1:3", "write A -k-> B"},
       {"A -> B; k1", "1:3: error: the rate belongs inside", "write A =(k1)=> B, or A -k1-> B"},
       {"J0: A -> B; k*A", "1:7", "write J0: A =(k*A)=> B"},
       {"k, A + B --> C", "1:10", "write A + B -k-> C"},
       {"(kf, kr), A <--> B", "1:13", "write A <-kr- -kf-> B"},
       {"A + B -> C k", "1:7", "write A + B -k-> C"},
       {"A ⇌ B", "1:3", "write A <-k_back- -k-> B"},
       {"A <-> B", "1:3", "write A <-k_back- -k-> B"},
       {"A <=> B", "1:3", "write A <-k_back- -k-> B"},
       {"A <-k-> B", "1:6: error: a two-way arrow needs a rate for each", "write A <-k_back- -k-> B"},
       {"X ->", "1:3", "write X -k-> 0"},
       {"X -k-> 0\nk = 0,5", "2:6", "write k = 0.5"},
       {"x' = 2x", "1:7", "write x' = 2*x"},
       {"x' = x**2", "1:8", "write x' = x^2"},
       {"R' = aR; a = 1", "1:6: error: 'aR' has no value", "write a*R"},
       {"X -gamma-> 0; gama = 1", "1:4", "'gama' has one"},
       {"R' = -r", "1:7", "did you mean 'R'"},
       {"x' = a(1 - x); a = 1", "1:6", "write a*(1 - x)"},
       {"x' = (1 + 2\ny' = 1", "1:6: error: this bracket is never closed", "')'"},
       {"x' = 1 // note", "1:8", "#"},
       {"x' = k; k = sin(t)", "1:17", "k := sin(t)"},
       {"A -1-> 0; A' = 1", "1:11", "both reactions and an equation"},
       {"a = 1, b = 2; x' = a*b", "1:6", "write a = 1; b = 2"},
       {"x' = 1; when x = 2: x = 0", "1:16", "x == 2"},
       {"A -b - d-> 0", "1:6", "-(b - d)->"},
       {"logistic(N, 1, 2)", "1:1", "use ecology"},
       {"use ecolgy; x' = 1", "1:5", "did you mean 'ecology'"},
       {"use ecology; growth(N)", "1:14", "growth(N, r)"},
       {"f(x) := f(x); y' = f(1)", "1:9", "calls itself"},
       {"x' = 1/0", "1:7", "divides by zero"},
       {"x' = a; a = 1 in [2, 0]", "1:9", "smaller number first"},
       {"x' = 1; every 0: x = 1", "1:9", "positive"},
       {"X -1-> 0; X = 1; x(0) = 2", "1:18", "did you mean 'X'"},
       {"x' = 1\n + x", "2:2", "at the end of that line"},
       {"x' = mod(t, 12)", "1:6", "t - 12*floor(t/12)"},
       {"x' = log(t, 2)", "1:6", "log(x)/log(b)"},
       {"N' = -N; N0 = 5", "1:10: warning", "N = N0"},
       {"dNdt = -N; N = 5", "1:1", "write dN/dt"},
       {"x' = 1; simulate 20", "1:18", "simulate to 20"}}));
  CHECK_THAT(messages(text), Contains("model.rxn:" + place) && Contains(fix));
}

TEST_CASE("a habit from elsewhere is answered with the line as it is written here") {
  const auto [text, fixed] = GENERATE(
      table<std::string, std::string>({{"A --k--> B", "A -k-> B"},
                                       {"A -k> B", "A -k-> B"},
                                       {"A ->[k] B", "A -k-> B"},
                                       {"A + B -k->\nk = 1", "A + B -k-> 0"},
                                       {"A + B = C", "A + B -k-> C"},
                                       {"A*B -k-> C", "A + B -k-> C"},
                                       {"A B -k-> C D", "A + B -k-> C + D"},
                                       {"dx(t)/dt = -x", "dx/dt = -x"},
                                       {"d/dt β = -β", "dβ/dt = -β"},
                                       {"x'(t) = -x", "x' = -x"},
                                       {"dx/dT = 1", "dx/dt = 1"},
                                       {"x'' = -x", "x' = v_x; v_x' = -x"},
                                       {"d^2x/dt^2 = -x", "x' = v_x; v_x' = -x"},
                                       {"par a=1, b=2", "a=1; b=2"},
                                       {"a <- 1", "a = 1"},
                                       {"x[0] = 1", "x(0) = 1"},
                                       {"N = 1,000,000", "N = 1000000"},
                                       {"N = 0,125", "N = 0.125"},
                                       {"k = 3 x 10^-4", "k = 3e-4"},
                                       {"k = 10%", "k = 10/100"},
                                       {"A = 1 mM # glucose", "A = 1 # mM"},
                                       {"x' = t % 12", "x' = (t - 12*floor(t/12))"},
                                       {"k = 1 % rate", "k = 1 # rate"},
                                       {"x' = np.exp(-t)", "x' = exp(-t)"},
                                       {"x' = sin x", "x' = sin(x)"},
                                       {"x' = [1 - x]*{2 + x}", "x' = (1 - x)*(2 + x)"},
                                       {"x' = x > 1" + std::string(100, ' ') + "? 1 : 0", "x' = if(x > 1, 1, 0)"},
                                       {"x' = |x|", "x' = abs(x)"},
                                       {"k = n!", "k = factorial(n)"},
                                       {"x' = if x > 1 then 1 else 0", "x' = if(x > 1, 1, 0)"},
                                       {"x' = x > 1 ? 1 : 0", "x' = if(x > 1, 1, 0)"},
                                       {"x' = 1 if x > 1 else 0", "x' = if(x > 1, 1, 0)"},
                                       {"at t = 5: x = 2", "at 5: x = 2"},
                                       {"if x > 5: x = 2", "when x > 5: x = 2"},
                                       {"when x > 5 then x = 2", "when x > 5: x = 2"},
                                       {"every 5 days: x += 2", "every 5: x = x + 2"},
                                       {"simulate from 0 to 10", "simulate to 10"},
                                       {"title Rabbits and foxes", "title \"Rabbits and foxes\""},
                                       {"import ecology", "use ecology"},
                                       {"species S I R", "species S, I, R"},
                                       {"Rabbits and foxes", "# Rabbits and foxes"}}));
  CHECK_THAT(messages(text), Contains("help: write " + fixed + "\n"));
}

TEST_CASE("one pass finds every independent error, and no error that follows from another") {
  const std::string said = messages("A -k-> B ?\nC -j-> 0\nm = 0,5\nD -m-> 0\nn = 1; n = 2\nk = 1");
  CHECK_THAT(said, Contains(":1:10: error") && Contains(":2:4: error") && Contains(":3:6: error") &&
                       Contains(":5:8: error") && !Contains("'m' has no value"));
}

TEST_CASE("an error inside a module shows the use that led to it") {
  CHECK_THAT(messages("module m(X) {\n  X -k-> 0\n}\nm(A)"),
             Contains(":2:6: error: 'k' has no value") && Contains(":4:1: note: in this use"));
}

TEST_CASE("the caret lines up under tabs and wide characters") {
  CHECK_THAT(messages("\t兔子 -1-> 0 ?"), Contains("   1 |  兔子 -1-> 0 ?\n     |              ^\n"));
}

TEST_CASE("control characters never reach the terminal") {
  CHECK_THAT(messages("x' = \x1b[2J \u202e \u009b"),
             !Contains("\x1b") && !Contains("\u202e") && !Contains("\u009b") && Contains("\\x1b"));
}

TEST_CASE("likely mistakes get a warning, and sound models none") {
  CHECK_THAT(messages("X -1-> 0; X = 1; k = 2"), Contains("warning: nothing uses 'k'"));
  CHECK_THAT(messages("0 -1-> Prey; prey = 2"), Contains("did you mean 'Prey'"));
  CHECK_THAT(messages("0 -rate1-> X; rate1 = 1; rate2 = 2"), Contains("help: use it in a rate, or remove it"));
  CHECK_THAT(messages("R -1-> 2R; F + R -1-> 2F; R = 1"), Contains("warning: 'F' can never appear"));
  CHECK_THAT(messages("X =(2)=> 0; X = 1"), Contains("warning: this can drive 'X' below zero"));
  CHECK_THAT(messages("X -1->\nY -1-> 0; X = 1"), Contains("warning: this arrow ends its line"));
  CHECK(messages("X =(2*X/(1 + X))=> 0; 0 -(1 + sin(t))-> X").empty());
  CHECK(messages("X -1-> 0; at 1: X = 1").empty());
  CHECK(messages("signed X; X =(2)=> 0").empty());
}

TEST_CASE("input past each limit is refused") {
  const auto [text, limit] = GENERATE(table<std::string, std::string>(
      {{"x' = " + repeated("(", 300) + "1" + repeated(")", 300), "limit of 200 levels"},
       {"x' = " + repeated("-", 300) + "1", "limit of 200 levels"},
       {"x' = " + repeated("2^", 300) + "1", "limit of 200 levels"},
       {"x' = " + repeated("1+", 600'000) + "1", "limit of 500000 parts"},
       {"x' = " + repeated("1", 500), "limit of 400 digits"},
       {"x' = 1e99999999999999999999", "limit of 400"},
       {"x' = x^2000000", "limit of 1000000"},
       {"2000000 A -1-> 0", "limit of 1000000"},
       {"x' = " + repeated("1e399*", 100) + "1", "limit of 30000 digits"},
       {"f0(x) := x\n" + chain("f{0}(x) := f{1}(x) + f{1}(x + 1)\n", 40) + "y' = f40(y)", "limit of 1000000 steps"},
       {"f0(x) := x\n" + chain("f{0}(x) := sin(f{1}(x))\n", 2000) + "y' = f2000(y)", "limit of 1000 levels"},
       {"a0 := x\n" + chain("a{0} := sin(a{1}) + cos(a{1})\n", 40) + "x' = a40", "limit of 1000000 parts"},
       {"a0 := x\n" + chain("a{0} := a{1} + sin(x + {0})\n", 5000) + "x' = a5000", "limit of 50000000 parts"},
       {"f(x) := sin(x) + cos(x); g(x) := f(f(f(f(x))))\n" + chain("x{0}' = g(g(g(g(x{0}))))\n", 300),
        "limit of 50000000 parts"},
       {"module m0(X) { X -1-> 0 }\n" + chain("module m{0}(X) {{ m{1}(X); m{1}(X) }}\n", 40) + "m40(A)",
        "limit of 100000 statements"},
       {"module m0(X) { X -1-> 0 }\n" + chain("module m{0}(X) {{ m{1}(X) }}\n", 60) + "m60(A)", "limit of 50 levels"},
       {repeated("?\n", 1000), "stopping after 50 errors"}}));
  CAPTURE(text.substr(0, 60));
  CHECK_THAT(messages(text), Contains(limit));
}

TEST_CASE("the number of used files is limited") {
  const FileLoader endless = [](const std::filesystem::path& path) {
    return fmt::format("use \"{}x\"", path.string());
  };
  CHECK_THAT(messages("use \"x\"; A -1-> 0", {.loader = endless}),
             Contains(fmt::format("limit of {} files", limits::used_files)));
}

TEST_CASE("a long chain of values needs no deep recursion") {
  CHECK(Ready("a0 = 0\n" + chain("a{0} = a{1} + 1\n", 30000) + "x' = a30000").at(1, "x") == Approx(30000));
}

}  // namespace rxn::test
