#include "runtime/numerics/scan/taylor_series.hpp"

#include "lang/symbolic/transform.hpp"

namespace rxn {

class TaylorSeries::Builder {
 public:
  explicit Builder(std::size_t species) : nodes(species + 1), one_(species) {}

  Node combination(const Expr& expr) {
    std::map<std::size_t, std::vector<Expr>> weights;
    for (const Expr& term : expr.terms()) {
      const auto [fixed, varying] = split_varying(term);
      weights[node_of(varying)].push_back(fixed);
    }
    Node node{Node::Type::combination};
    for (auto& [operand, parts] : weights) {
      const Expr weight = sum(std::move(parts));
      node.operands.push_back(operand);
      node.weights.push_back(std::ranges::find(constants, weight) - constants.begin());
      if (node.weights.back() == constants.size()) constants.push_back(weight);
    }
    return node;
  }

  std::vector<Node> nodes;
  std::vector<Expr> constants;
  bool is_rational = true;

 private:
  std::size_t node_of(const Expr& expr) {
    if (expr.is_one()) return one_;
    if (expr.is(Role::species)) return expr.index();
    if (const auto known = places_.find(expr); known != places_.end()) return known->second;
    Node node = expr.is(Kind::sum) || !split_varying(expr).first.is_one() ? combination(expr) : pair_of(expr);
    nodes.push_back(std::move(node));
    return places_[expr] = nodes.size() - 1;
  }

  /// Takes a divisor off, or else a factor, or half of a power.
  Node pair_of(const Expr& expr) {
    const auto factors = expr.factors();
    const auto is_divisor = [](const Expr& factor) { return factor.exponent().integer().value_or(0) < 0; };
    const auto divisor = std::ranges::find_if(factors, is_divisor);
    const Expr& last = divisor == factors.end() ? factors.back() : *divisor;
    std::vector<Expr> others;
    std::ranges::remove_copy(factors, std::back_inserter(others), last);
    const long exponent = last.exponent().integer().value_or(0);
    const auto raised = [&](long to) { return node_of(power(last.base(), Rational(to))); };
    if (exponent < 0) return {Node::Type::quotient, {node_of(product(others)), raised(-exponent)}};
    if (!others.empty()) return {Node::Type::product, {node_of(product(others)), node_of(last)}};
    if (exponent > 1) return {Node::Type::product, {raised(exponent / 2), raised(exponent - exponent / 2)}};
    is_rational = false;
    return {};
  }

  std::size_t one_;
  ExprMap<std::size_t> places_;
};

std::optional<TaylorSeries> TaylorSeries::of(std::span<const Expr> rates) {
  Builder builder(rates.size());
  TaylorSeries series;
  for (const Expr& rate : rates) series.rates_.push_back(builder.combination(rate));
  if (!builder.is_rational) return std::nullopt;
  series.nodes_ = std::move(builder.nodes);
  series.constants_ = compile_tape(builder.constants);
  return series;
}

std::size_t TaylorSeries::cost() const {
  std::size_t total = 0;
  for (const auto* list : {&nodes_, &rates_}) {
    for (const Node& node : *list) {
      if (node.type == Node::Type::given) continue;
      total += order * (node.type == Node::Type::combination ? 1 + node.operands.size() : 1 + order / 2);
    }
  }
  return total;
}

std::vector<std::vector<lanes::Value>> TaylorSeries::expand(lanes::Program& program,
                                                            const std::vector<lanes::Value>& state,
                                                            lanes::Value step) const {
  using lanes::Value;
  const std::vector<Value> constants = program.apply(constants_, {});
  const std::size_t one = state.size();
  std::map<std::size_t, Value> stepped, reciprocals;
  for (const Node& rate : rates_) {
    for (const std::size_t weight : rate.weights) {
      if (!stepped.contains(weight)) stepped[weight] = step * constants[weight];
    }
  }
  // By power, and then by node.
  std::vector<std::vector<Value>> terms{state};
  const auto combined = [&](const Node& node, double scale, auto& weights) {
    std::vector<std::pair<Value, Value>> pairs;
    for (std::size_t j = 0; j < node.operands.size(); ++j) {
      if (node.operands[j] != one || terms.size() == 1)
        pairs.emplace_back(weights[node.weights[j]], terms.back()[node.operands[j]]);
    }
    return program.sum_of_products(scale, pairs);
  };
  const auto convolved = [&](std::size_t a, std::size_t b, std::size_t first) {
    std::vector<std::pair<Value, Value>> pairs;
    for (std::size_t j = first; j < terms.size(); ++j) pairs.emplace_back(terms[j][a], terms[terms.size() - 1 - j][b]);
    return program.sum_of_products(1, pairs);
  };
  const auto term_of = [&](std::size_t place) {
    const Node& node = nodes_[place];
    if (node.type == Node::Type::combination) return combined(node, 1, constants);
    if (node.type == Node::Type::product) return convolved(node.operands[0], node.operands[1], 0);
    if (terms.size() == 1) reciprocals[place] = program.constant(1) / terms[0][node.operands[1]];
    return (terms.back()[node.operands[0]] - convolved(node.operands[1], place, 1)) * reciprocals[place];
  };
  for (std::size_t k = 0; k < order; ++k) {
    terms[k].push_back(program.constant(k == 0 ? 1 : 0));
    for (std::size_t place = one + 1; place < nodes_.size(); ++place) terms[k].push_back(term_of(place));
    std::vector<Value> next;
    for (const Node& rate : rates_) next.push_back(combined(rate, 1 / static_cast<double>(k + 1), stepped));
    terms.push_back(std::move(next));
  }
  for (std::vector<Value>& row : terms) row.resize(state.size());
  return terms;
}

}  // namespace rxn
