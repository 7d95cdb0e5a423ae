#include "runtime/output/report/description_json.hpp"

#include <nlohmann/json.hpp>

#include "lang/support/unicode.hpp"
#include "lang/symbolic/evaluate.hpp"
#include "lang/symbolic/print.hpp"
#include "runtime/output/report/diagnostic_json.hpp"

namespace rxn {
namespace {

Json number_tree(const Rational& value) {
  return Json::array({"number", print(value.numerator()), print(value.denominator())});
}

/// A list with the operation first.
Json tree_of(const Expr& expr) {
  Json tree = Json::array();
  switch (expr.kind()) {
    case Kind::number: return number_tree(expr.value());
    case Kind::symbol:
      if (expr.is(Role::time) || expr.is(Role::pi)) return Json::array({expr.name()});
      return Json::array({"name", expr.name()});
    case Kind::sum: tree.push_back("+"); break;
    case Kind::product: tree = Json::array({"*", number_tree(expr.value())}); break;
    case Kind::power: tree.push_back("^"); break;
    case Kind::call: tree.push_back(info(expr.function()).name);
  }
  for (const Expr& operand : expr.operands()) tree.push_back(tree_of(operand));
  return tree;
}

Json trees_json(const SharedModel& model) {
  Json trees{{"rates", Json::array()}, {"jacobian", Json::array()}};
  for (std::size_t row = 0; row < model->species.size(); ++row) {
    trees["rates"].push_back(tree_of(model.system().rates[row]));
    for (const auto& [column, slope] : model.jacobian()[row])
      trees["jacobian"].push_back(Json::array({row, column, tree_of(slope)}));
  }
  return trees;
}

Json named_values(const std::vector<Quantity>& quantities, const std::vector<double>* numbers) {
  Json list = Json::array();
  for (const Quantity& quantity : quantities) {
    Json value;
    if (numbers != nullptr) {
      value = (*numbers)[quantity.symbol.index()];
    } else if (quantity.value ? quantity.value->is_constant() : quantity.symbol.is(Role::species)) {
      value = evaluate(quantity.value.value_or(0));
    }
    list.push_back(Json::array({quantity.name(), std::move(value)}));
  }
  return list;
}

}  // namespace

std::string description_json(const Description& description) {
  const auto& [model, values, with_trees, used_files] = description;
  Json json{{"title", printable(model->title)},
            {"species", named_values(model->species, values == nullptr ? nullptr : &values->start)},
            {"parameters", named_values(model->parameters, values == nullptr ? nullptr : &values->parameters)},
            {"reactions", model->reactions.size()},
            {"events", model->events.size()}};
  if (with_trees) json["trees"] = trees_json(model);
  if (used_files) json["sources"] = {{"text", model->sources.front()->text()}, {"files", *used_files}};
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace rxn
