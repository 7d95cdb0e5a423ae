#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/prose.hpp"

/// The working behind a report, as a model answer that a student could follow by hand.
namespace rxn::working {

/// A sentence, and the mathematics that it leads to. That is markup, which each format sets apart in its own way.
struct Step {
  std::string words;
  std::vector<std::string> lines{};
  /// Each with its name.
  std::vector<std::pair<std::string, Matrix<std::string>>> matrices{};
};

struct Part {
  std::string heading;
  std::vector<Step> steps{};
};

/// The derivation must have kept its working. Without a `study`, it is all in symbols.
std::vector<Part> parts(const Derivation& derivation, const Study* study, const Prose& prose);

}  // namespace rxn::working
