#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rxn {

/// What an archive says of its SBML model. It travels as a processing instruction after the model's text, so that
/// whatever keeps or shares that text keeps this too.
struct ArchiveNote {
  /// Nothing if the text has none.
  static std::optional<ArchiveNote> at_end_of(std::string_view text);

  /// Where the model lies within the archive.
  std::string entry{};
  /// From the SED-ML; zero if that gives none.
  double end_time = 0;
  /// The SED-ML runs the model with changes.
  bool has_changes = false;
};

/// The text of the model in a zip or COMBINE archive: the given entry, or the one that its SED-ML runs, its master
/// file, or its only model. Nothing if it has none. Throws InputError if there are several to choose from.
std::optional<std::string> model_in_archive(std::string_view bytes, const std::string& name, const std::string& entry);

}  // namespace rxn
