#pragma once

#include <string_view>

#include "runtime/analysis/stability.hpp"
#include "runtime/simulate/run.hpp"

/// The words that the JSON promises, which the text and the pictures use too.
namespace rxn {

constexpr std::string_view name_of(Stability stability) {
  return std::to_array<std::string_view>(
      {"stable", "unstable", "neutral", "undecided"})[static_cast<std::size_t>(stability)];
}

constexpr std::string_view name_of(EquilibriumType type) {
  return std::to_array<std::string_view>(
      {"saddle", "node", "spiral", "centre", "nonhyperbolic"})[static_cast<std::size_t>(type)];
}

/// "unstable saddle"
inline std::string verdict_name(const Verdict& verdict) {
  const bool has_type = verdict.type != EquilibriumType::nonhyperbolic;
  return std::string(name_of(verdict.stability)) + (has_type ? " " + std::string(name_of(verdict.type)) : "");
}

constexpr std::string_view name_of(RunStatus status) {
  return std::to_array<std::string_view>({"ok", "blow-up", "overflow", "failed"})[static_cast<std::size_t>(status)];
}

}  // namespace rxn
