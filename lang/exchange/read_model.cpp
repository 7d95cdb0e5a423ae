#include "lang/exchange/read_model.hpp"

#include "lang/exchange/net_reader.hpp"
#include "lang/exchange/sbml_reader.hpp"
#include "lang/support/archive.hpp"
#include "lang/support/unicode.hpp"

namespace rxn {

ModelFormat format_of(const Source& source) {
  std::filesystem::path name = lower_case(source.name());
  if (name.extension() == ".gz") name.replace_extension();
  const std::string ending = name.extension().string();
  if (ending == ".xml" || ending == ".sbml") return ModelFormat::sbml;
  if (ending == ".net") return ModelFormat::net;
  const std::string_view text = trim(source.text());
  if (text.starts_with("<?xml") || text.starts_with("<sbml") || ArchiveNote::at_end_of(text)) return ModelFormat::sbml;
  const bool has_block =
      text.starts_with("begin parameters") || text.substr(0, 1000).find("\nbegin parameters") != std::string_view::npos;
  return has_block ? ModelFormat::net : ModelFormat::rxn;
}

Reading read_model(const std::shared_ptr<const Source>& source, const ReadOptions& options) {
  switch (format_of(*source)) {
    case ModelFormat::sbml: return read_sbml(source, options);
    case ModelFormat::net: return read_net(source, options);
    default: return read_rxn(source, options);
  }
}

}  // namespace rxn
