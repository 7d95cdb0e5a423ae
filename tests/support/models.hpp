#pragma once

#include <random>

#include "lang/exchange/read_model.hpp"
#include "runtime/analysis/study/study.hpp"
#include "runtime/engine/core/prepared_model.hpp"

namespace rxn::test {

/// Spells every control, in angle brackets: <set a=1>.
extern const Wording bracketed;

Reading read(const std::string& text, const ReadOptions& options = {}, const std::string& name = "model.rxn");
/// All that the user would be told: the errors, or else the warnings.
std::string messages(const std::string& text, const ReadOptions& options = {}, const std::string& name = "model.rxn");
/// The rate of each species, as `.rxn` text with "; " between. It needs no values.
std::string equations(const std::string& text);

/// A model that is ready to run.
struct Ready {
  explicit Ready(const std::string& text, std::vector<std::string> settings = {},
                 const std::string& name = "model.rxn");
  static std::unique_ptr<Ready> example(std::string_view name, std::vector<std::string> settings = {});

  [[nodiscard]] Expr expr(const std::string& text) const;
  [[nodiscard]] std::size_t index(const std::string& species) const { return expr(species).index(); }
  [[nodiscard]] RunResult run_to(double end, Tolerances tolerances = {}) const;
  /// The value of an expression at the end of a run that must succeed.
  [[nodiscard]] double at(double end, const std::string& expression) const;
  [[nodiscard]] Study study(const StudySettings& settings = {}) const;

  engine::PreparedModel prepared;
  const Model& model = prepared.model();
  const Values& values = prepared.values();
  const Kernel& kernel = prepared.kernel();
};

/// "unstable saddle, neutral centre", in the order of the states.
std::string verdicts(const Study& study);

/// A mass-action network on X0, X1, … that stays bounded. If `is_closed`, every reaction keeps the sum of all.
std::vector<std::string> random_network(std::mt19937& random, int species, int reactions, bool is_closed);
std::string joined(const std::vector<std::string>& lines);

}  // namespace rxn::test
