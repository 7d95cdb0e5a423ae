#include "runtime/cli/endings.hpp"

#include <fmt/format.h>

#include "runtime/cli/loading.hpp"
#include "runtime/report/prose.hpp"

namespace rxn::cli {

std::optional<PictureFormat> wanted_picture(const Options& options) {
  return picture_format(ending_of(options.output));
}

void require_ending(const Options& options, const std::vector<std::string>& endings) {
  static constexpr auto formats =
      std::to_array<std::string_view>({".svg", ".png", ".pdf", ".jpg", ".jpeg", ".gif", ".eps", ".html", ".json",
                                       ".csv", ".xlsx", ".tex", ".rxn", ".xml", ".sbml", ".net"});
  const std::string ending = ending_of(options.output);
  if (std::ranges::count(endings, ending) > 0 || std::ranges::count(formats, ending) == 0) return;
  throw UsageError(fmt::format("-o: this command does not write '{}' files", ending),
                   fmt::format("it writes {}", join_words(endings, "or")));
}

}  // namespace rxn::cli
