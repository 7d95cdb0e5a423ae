#include "runtime/numerics/kernel/switch_list.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {

Expr SwitchList::extract(const Expr& expr) {
  return replace(expr, [&](const Expr& part) -> std::optional<Expr> {
    if (!part.is_piecewise() || !part.varies()) return part;
    if (!part.is(Kind::call) || !is_piecewise(part.function())) return std::nullopt;
    std::vector<Expr> arguments;
    for (const Expr& argument : part.operands()) arguments.push_back(extract(argument));
    const Function function = part.function();
    if (is_comparison(function)) return call(function, {mode(Switch::Type::sign, arguments[0] - arguments[1]), 0});
    if (function == Function::floor) return mode(Switch::Type::floor, arguments[0]);
    if (function == Function::ceil) return -mode(Switch::Type::floor, -arguments[0]);
    if (function == Function::abs) mode(Switch::Type::corner, arguments[0]);
    if (function == Function::min || function == Function::max) mode(Switch::Type::corner, arguments[0] - arguments[1]);
    return call(function, std::move(arguments));
  });
}

std::vector<Expr> SwitchList::angles() const {
  std::vector<Expr> found;
  for (const Switch& each : switches_) {
    visit(each.watched, [&](const Expr& part) {
      if (!part.has(Role::time) && !part.has(Role::species)) return false;
      if (part.is(Function::sin) || part.is(Function::cos) || part.is(Function::tan)) found.push_back(part[0]);
      return true;
    });
  }
  return found;
}

Expr SwitchList::mode(Switch::Type type, const Expr& watched) {
  const auto [entry, added] = (type == Switch::Type::floor ? floors_ : signs_).try_emplace(watched, switches_.size());
  if (added) switches_.push_back({type, watched});
  if (type == Switch::Type::sign) switches_[entry->second].type = type;
  return Expr::symbol(Role::local, entry->second, "mode");
}

}  // namespace rxn
