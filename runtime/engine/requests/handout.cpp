#include "runtime/engine/requests/handout.hpp"

#include <fmt/format.h>

#include "lang/exchange/read_model.hpp"
#include "lang/exchange/revaluing.hpp"
#include "lang/support/decoding.hpp"
#include "lang/support/plugin.hpp"

namespace rxn::engine {

std::string address_part(std::string_view key, std::string_view value) {
  std::string part = fmt::format("&{}=", key);
  for (const char byte : value) {
    const bool is_plain = (byte >= '0' && byte <= '9') || (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
    part += is_plain ? std::string(1, byte) : fmt::format("%{:02X}", static_cast<unsigned char>(byte));
  }
  return part;
}

PortableModel::PortableModel(const ModelFile& file, ReadOptions options) {
  const std::filesystem::path path = file.source->name();
  options.loader = [&](const std::filesystem::path& name) {
    return files[name.lexically_normal().string()] = decode_text(file.loader(path.parent_path() / name));
  };
  reading = read_model(std::make_shared<const Source>(path.filename().string(), file.source->text()), options);
}

std::string PortableModel::files_in_address() const {
  std::string parts;
  for (const auto& [name, text] : files) parts += address_part("file", name) + address_part("text", text);
  return parts;
}

std::string text_with_present_values(const ModelFile& file, const PreparedModel& present,
                                     const std::vector<Expr>& changed) {
  std::vector<std::pair<Expr, double>> values;
  for (const auto* list : {&present.model().parameters, &present.model().species}) {
    for (const Quantity& quantity : *list) {
      if (std::ranges::count(changed, quantity.symbol) > 0)
        values.emplace_back(quantity.symbol, present.values().at_start(quantity.symbol));
    }
  }
  // A prepared model has its formulas written out, and does not know where a preset value stood.
  return text_with_values(read_model(file.source, {.needs_values = false, .loader = file.loader}).model, values);
}

std::string handout(std::string_view state) {
  const std::filesystem::path path = own_file("rxnrun.html", "share/rxnrun");
  constexpr std::string_view opening = R"(<script id="handout" type="text/plain">)";
  std::error_code ignored;
  std::string page = std::filesystem::exists(path, ignored) ? read_file(path) : "";
  const std::size_t place = page.find(opening);
  if (place == std::string::npos) {
    throw InputError(Diagnostic{{},
                                "the page that computes in the browser has not been built",
                                "run './dev page' in the folder of rxnrun's source, or install the wheel or the Debian "
                                "package, which have it"});
  }
  if (state.find('<') != std::string_view::npos) throw UsageError("the page's state is not written as an address");
  return page.insert(place + opening.size(), state);
}

}  // namespace rxn::engine
