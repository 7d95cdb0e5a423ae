#pragma once

#include <functional>

#include "lang/model/program.hpp"

namespace rxn {

/// What was meant can be told only once every name is known, so this carries the call and no advice.
struct UnknownFunction : InputError {
  explicit UnknownFunction(Scoped unknown);
  Scoped call;
};

/// Throws InputError if the expression is past the limits on size and depth.
void check_size(const Expr& expr, const Origin& origin);

/// Turns syntax into expressions, writing out functions and modules' arguments on the way.
class ExpressionReader {
 public:
  /// Gives the quantity that the model calls by a name. It is first mentioned at the origin, if it is new.
  using Lookup = std::function<const Quantity&(const std::string& name, const Origin&)>;

  explicit ExpressionReader(Lookup lookup) : lookup_(std::move(lookup)) {}

  /// Throws InputError.
  Expr read(Scoped expression);
  [[nodiscard]] bool is_past_limit() const;

 private:
  using Locals = std::vector<std::pair<std::string, Expr>>;

  Expr read(Scoped piece, const Locals& locals);
  Expr read_form(Scoped piece, const Locals& locals);
  std::vector<Expr> read_children(Scoped piece, const Locals& locals, std::size_t first = 0);
  Expr read_name(Scoped name, const Locals& locals);
  Expr read_comparison(Scoped piece, const Locals& locals);
  Expr read_call(Scoped piece, const Locals& locals);
  Expr read_defined_call(Scoped call, Scoped function, std::vector<Expr> arguments);

  Lookup lookup_;
  std::vector<const syntax::Node*> open_functions_;
  Origin outermost_;
  std::size_t depth_ = 0;
  /// Within an `if`, a division by zero may never be reached.
  std::size_t open_branches_ = 0;
  std::size_t steps_ = 0;
  std::size_t parts_ = 0;
};

}  // namespace rxn
