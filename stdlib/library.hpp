#pragma once

#include "stdlib/embedded_file.hpp"

namespace rxn {

/// What `use NAME` can name.
std::span<const EmbeddedFile> library_files();

}  // namespace rxn
