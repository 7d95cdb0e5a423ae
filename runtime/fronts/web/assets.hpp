#pragma once

#include "stdlib/embedded_file.hpp"

namespace rxn {

/// The live page's own files, and CodeMirror's.
std::span<const EmbeddedFile> page_assets();

}  // namespace rxn
