#pragma once

#include "stdlib/embedded_file.hpp"

namespace rxn {

/// The lessons, in the order in which to take them.
std::span<const EmbeddedFile> example_files();
/// The data of some of them, each under its lesson's name and ".csv".
std::span<const EmbeddedFile> example_tables();

}  // namespace rxn
