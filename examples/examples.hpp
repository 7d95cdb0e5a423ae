#pragma once

#include "stdlib/embedded_file.hpp"

namespace rxn {

/// The lessons, in the order in which to take them.
std::span<const EmbeddedFile> example_files();

}  // namespace rxn
