#pragma once

#include "lang/model/read.hpp"

namespace rxn {

enum class ModelFormat : std::uint8_t { rxn, sbml, net };

/// From the file's ending, or else from how its text begins.
ModelFormat format_of(const Source& source);

/// Reads any format. Throws InputError, or UsageError for a bad setting.
Reading read_model(const std::shared_ptr<const Source>& source, const ReadOptions& options = {});

}  // namespace rxn
