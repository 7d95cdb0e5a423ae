#pragma once

#include "runtime/analysis/study/study.hpp"
#include "runtime/output/report/prose.hpp"

/// What the text and the page both say in answer to a course's questions. Each is empty where there is nothing to say.
namespace rxn::phrases {

/// "R and F"
std::string species_list(const Model& model, const std::vector<std::size_t>& species, const Prose& prose);
/// "R₀ = beta/(mu + gamma) = 4.167, so I can invade". A formula longer than `longest` parts is left out.
std::string invasion(const Model& model, const Invasion& invasion, const Prose& prose, std::size_t longest);
/// "trace 4, determinant −5; eigenvectors (1, 0) and (0, 1)", in a plane.
std::string linear_picture(const Study& study, const Equilibrium& point, const Prose& prose);
/// "R rises with d and falls with c; F rises with a"
std::string shifts(const Model& model, const Equilibrium& point, const Prose& prose);
/// "every start with positive amounts"
std::string basin(const Study& study, const GlobalProof& proof, const Prose& prose);
/// "the Lyapunov function … never rises". A function longer than `longest` parts is left out.
std::string global_reason(const Study& study, const GlobalProof& proof, const Prose& prose, std::size_t longest);
/// "wider orbits are slower: …"
std::string periods(const Study& study, std::size_t centre, const Prose& prose);
/// All of the above that a point has. Without `in_full`, the shifts of an unstable point are left out.
std::vector<std::string> answers(const Study& study, const Equilibrium& point, const Prose& prose, std::size_t longest,
                                 bool in_full);

std::string time_average(const Study& study, const Prose& prose);
std::vector<std::string> outbreak(const Model& model, const Outbreak& outbreak, const Prose& prose);
/// "N = K/(1 + …)" for each species that changes, and then what they rest on. The report has the `particular` ones.
std::vector<std::string> solution(const Derivation& derivation, bool particular, const Prose& prose,
                                  std::size_t longest);

/// A rational number with many digits as a short decimal, for a reader.
Expr with_numbers_shortened(const Expr& expr);

}  // namespace rxn::phrases
