#pragma once

#include "runtime/cli/options.hpp"
#include "runtime/figure/picture_file.hpp"

namespace rxn::cli {

/// What -o asks for, if it is a picture.
std::optional<PictureFormat> wanted_picture(const Options& options);

/// Throws UsageError unless the output is standard output, has one of the endings, or has none that means a format.
void require_ending(const Options& options, const std::vector<std::string>& endings);

}  // namespace rxn::cli
