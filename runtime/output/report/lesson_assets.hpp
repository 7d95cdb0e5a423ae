#pragma once

#include "stdlib/embedded_file.hpp"

namespace rxn {

std::span<const EmbeddedFile> lesson_assets();

}  // namespace rxn
