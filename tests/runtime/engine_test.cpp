#include <thread>

#include "lang/exchange/revaluing.hpp"
#include "lang/exchange/sbml_writer.hpp"
#include "runtime/engine/core/model_cache.hpp"
#include "runtime/engine/session/session.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/models.hpp"

namespace rxn::test {
namespace {

using engine::PreparedModel;

const std::string decay = "X -k-> 0; k = 2*h; h = 1; X = 3; half := h/2";

double amount_at_one(const PreparedModel& model) {
  Observer nobody;
  return run(model.kernel(), model.values().parameters, model.values().start, {1}, nobody).state[0];
}

bool share_their_derivation(const PreparedModel& a, const PreparedModel& b) {
  return &a.source().system() == &b.source().system() && &a.kernel().jacobian() == &b.kernel().jacobian();
}

std::shared_ptr<const Source> source_of(const std::string& text) {
  return std::make_shared<const Source>("model.rxn", text);
}

}  // namespace

TEST_CASE("a changed value reaches what is worked out from it, and nothing is derived again") {
  const PreparedModel first(read(decay));
  const PreparedModel changed = first.with_settings({"h = 3", "X = 4*half"}, {});
  CHECK_THAT(amount_at_one(changed), WithinRel(6 * std::exp(-6.0), 1e-8));
  CHECK_THAT(amount_at_one(first), WithinRel(3 * std::exp(-2.0), 1e-8));
  CHECK(share_their_derivation(first, changed));
  CHECK_THROWS_WITH(first.with_settings({"h = k"}, {}).values(), Contains("in a circle"));
  CHECK_THROWS_AS(first.with_settings({"half = 1"}, {}), UsageError);
}

TEST_CASE("a kernel and a study outlive the model that they came from") {
  std::optional<PreparedModel> model =
      PreparedModel(read("0 -a-> X; X -1-> 0; a = 1; simulate to 1")).with_settings({"a = 5"}, {});
  const Kernel kernel = model->kernel();
  const Values values = model->values();
  model.reset();
  const Study found = study(Kernel(kernel), Values(values), {});
  CHECK(found.model().species[0].name() == "X");
  CHECK(found.equilibria.points.at(0).state[0] == 5);
}

TEST_CASE("a value can change which species of an SBML model are amounts") {
  const std::string sbml = write_sbml(read("species X; 0 -a-> X; X -1-> 0; a = 1; X = 0").model);
  const PreparedModel first(read(sbml, {}, "model.xml"));
  CHECK(share_their_derivation(first, first.with_settings({"a = 2"}, {})));
  CHECK_THAT(amount_at_one(first.with_settings({"a = -1"}, {})), WithinRel(std::exp(-1.0) - 1, 1e-8));
}

TEST_CASE("a model is kept until its text or a file that it uses changes") {
  std::string part = "f(x) := 2*x";
  const auto with = [&](const std::string& setting) {
    return ReadOptions{.settings = {setting}, .loader = [&](const std::filesystem::path&) { return part; }};
  };
  const std::string text = "use \"part.rxn\"\nX -f(k)-> 0; X = 1";
  engine::ModelCache cache;
  const PreparedModel first = cache.prepare(source_of(text), with("k = 1"));
  const PreparedModel second = cache.prepare(source_of(text), with("k = 2"));
  CHECK(share_their_derivation(first, second));
  CHECK_THAT(amount_at_one(second), WithinRel(std::exp(-4.0), 1e-8));
  part = "f(x) := x";
  CHECK_THAT(amount_at_one(cache.prepare(source_of(text), with("k = 2"))), WithinRel(std::exp(-2.0), 1e-8));
  CHECK_THAT(amount_at_one(cache.prepare(source_of(text + "0"), with("k = 2"))), WithinRel(10 * std::exp(-2.0), 1e-8));
  CHECK_THROWS_WITH(cache.prepare(source_of(text), with("X = 2")), Contains("'k' has no value"));
}

TEST_CASE("threads can share a session") {
  engine::Session session({});
  session.ask(R"({"command": "check", "model": {"text": "X -k-> 0; X = 1; k = 1; simulate to 1"}})");
  std::array<double, 4> ends{};
  {
    std::vector<std::jthread> threads;
    for (std::size_t k = 0; k < ends.size(); ++k) {
      threads.emplace_back([&, k] {
        ends[k] =
            session.ask(R"({"command": "simulate", "set": {"k": )" + std::to_string(k) + "}}").columns.at(1).back();
      });
    }
  }
  for (std::size_t k = 0; k < ends.size(); ++k) CHECK_THAT(ends[k], WithinRel(std::exp(-static_cast<double>(k)), 1e-8));
}

TEST_CASE("a reply past its limit is refused whole") {
  engine::Session session({.most_reply_bytes = 1U << 20U});
  const engine::Reply reply =
      session.ask(R"({"command": "simulate", "points": 1e9, "model": {"text": "x' = 1; simulate to 1"}})");
  CHECK(reply.status == engine::Status::bad_input);
  CHECK(reply.columns.empty());
  CHECK_THAT(reply.messages.at(0).message, Contains("limit of 1 MB"));
}

TEST_CASE("advice is worded by the front, and left out where the front lacks a control") {
  const Advice advice{"try {} or {}", {Control::option("set", "{}"), Control::command("scan")}, "give up"};
  CHECK(bracketed(advice) == "try <set {}> or <scan>");
  CHECK(Wording()(advice) == "give up");
  CHECK_THAT(messages("X -k-> 0; X = 1"), Contains("add a line such as k = 1, or run with <set k=1>\n"));
}

TEST_CASE("values are written into a model's own text") {
  const auto revalued = [](const std::string& text) {
    const Model model = read(text, {.loader = [](const std::filesystem::path&) { return "f(x) := x"; }}).model;
    return text_with_values(model, {{model.find("k")->symbol, 0.5}, {model.find("X")->symbol, 7}});
  };
  CHECK(revalued("0 -k-> X  # source\nk = 1/3 in [0, 2]; X = 1") == "0 -k-> X  # source\nk = 0.5 in [0, 2]; X = 7");
  CHECK(revalued("0 -k-> X; k = 1") == "0 -k-> X; k = 0.5\nX = 7\n");
}

}  // namespace rxn::test
