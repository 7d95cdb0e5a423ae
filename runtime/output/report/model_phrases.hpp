#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/prose.hpp"

/// What the text and the page both say about a model.
namespace rxn::phrases {

/// "3 species, 3 reactions and 4 parameters"
std::string size(const Model& model);
/// "a = 5", one for each parameter.
std::vector<std::string> parameter_values(const Model& model, const Values& values, const Prose& prose);
/// "D only accumulates"; empty for a species that some rate depends on.
std::string sink_remark(const Model& model, const Derivation& derivation, std::size_t species, const Prose& prose);

/// "E + ES = total = 0.1", one for each law. `study` may be null.
std::vector<std::string> laws(const Derivation& derivation, const Study* study, const Prose& prose);
/// "the run kept it to 3e-11 of its size"
std::string integral_remark(const Derivation& derivation, const Study* study, std::size_t integral, const Prose& prose);
/// "dR/dt = 0 on R = 0 and on F = a/b", one for each of the two species.
std::vector<std::string> nullclines(const Model& model, const Derivation& derivation, const Prose& prose);
/// None unless the model is mass action; and unless `in_full`, only where a theorem makes something of the counts.
std::vector<std::string> network(const Derivation& derivation, bool in_full);

}  // namespace rxn::phrases
