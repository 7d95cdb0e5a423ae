#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace rxn {

/// A file that the build copies into the program; see embed.cmake.
struct EmbeddedFile {
  /// Without its folder, and without the ending `.rxn`.
  std::string_view name;
  std::string_view text;
};

inline const EmbeddedFile* find_file(std::span<const EmbeddedFile> files, std::string_view name) {
  const auto found = std::ranges::find(files, name, &EmbeddedFile::name);
  return found == files.end() ? nullptr : &*found;
}

inline std::vector<std::string> file_names(std::span<const EmbeddedFile> files) {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : files) names.emplace_back(file.name);
  return names;
}

}  // namespace rxn
