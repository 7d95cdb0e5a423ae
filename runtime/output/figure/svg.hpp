#pragma once

#include "runtime/output/figure/figure.hpp"

namespace rxn {

/// A file of its own, on white.
std::string svg_file(const Figure& figure);
/// For an HTML page whose style sheet has `svg_theme()`.
std::string svg_element(const Figure& figure);
/// Style rules that give such elements their dark colours on a dark screen.
std::string svg_theme();

}  // namespace rxn
