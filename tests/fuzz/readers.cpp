// The libFuzzer target. One program serves both readers, since a text that starts with "begin" is taken for a network.
#include "lang/exchange/read_model.hpp"
#include "lang/model/system.hpp"
#include "lang/model/values.hpp"
#include "lang/symbolic/print.hpp"

namespace rxn {
namespace {

/// Gives the printed Jacobian of any bytes, or the messages that refuse them. No other file is read.
std::string derive_or_refuse(const std::string& bytes) {
  const FileLoader no_files = [](const std::filesystem::path&) -> std::string { throw InputError("no files here"); };
  const auto source = std::make_shared<const Source>(bytes.starts_with("begin") ? "m.net" : "m.rxn", bytes);
  std::string text;
  try {
    const Model model = with_formulas_written_out(read_model(source, {.loader = no_files}).model);
    for (const Gradient& row : derive_jacobian(derive_system(model))) {
      for (const auto& [column, slope] : row) text += print(slope) + '\n';
    }
    work_out_values(model);
  } catch (const InputError& error) {
    for (const Diagnostic& diagnostic : error.diagnostics()) text += render(diagnostic);
  }
  return text;
}

}  // namespace
}  // namespace rxn

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  rxn::derive_or_refuse({bytes, size});
  return 0;
}
