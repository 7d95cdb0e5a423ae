#pragma once

#include <sbml/math/ASTNode.h>

#include <functional>
#include <string>

namespace rxn::sbml {

/// How the leaves of a formula are written. Each gives text that can stand as a factor.
struct Vocabulary {
  std::function<std::string(const std::string& id)> name, rate_of;
  std::string time = "t";
  /// For refusals.
  std::size_t line = 0;
};

/// As a `.rxn` expression. Throws Refusal.
std::string translate_math(const ASTNode& node, const Vocabulary& vocabulary);

std::string number_text(double value);
/// In backquotes if the language reserves it.
std::string name_text(const std::string& id);
/// Kept apart from the built-in functions.
std::string function_text(const std::string& id);

}  // namespace rxn::sbml
