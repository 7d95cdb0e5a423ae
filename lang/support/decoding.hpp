#pragma once

#include <string>

namespace rxn {

/// A file's bytes as composed (NFC) UTF-8 with LF line ends. A byte-order mark or the pattern of zero bytes
/// marks UTF-16 and UTF-32; what is not valid UTF-8 is Windows-1252.
std::string decode_text(std::string bytes);

}  // namespace rxn
