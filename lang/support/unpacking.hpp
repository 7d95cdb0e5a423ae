#pragma once

#include <string>

namespace rxn {

/// What a gzip file holds, or the model in a zip archive, which may be named; any other bytes as they are. Throws
/// InputError, with the file's name, if it is damaged or unpacks to more than the limit on a file's size.
std::string unpacked(std::string bytes, const std::string& name, const std::string& entry = "");

}  // namespace rxn
