// The libFuzzer target. RXN_READER names the reader: rxn, net, data or archive.
#include <cstdlib>

#include "lang/data/columns.hpp"
#include "lang/exchange/read_model.hpp"
#include "lang/model/system.hpp"
#include "lang/model/values.hpp"
#include "lang/support/archive.hpp"
#include "lang/support/unpacking.hpp"
#include "lang/symbolic/print.hpp"

namespace rxn {
namespace {

/// Gives the printed Jacobian of any bytes, or the messages that refuse them. No other file is read.
std::string derive_or_refuse(const std::string& bytes, const std::string& ending) {
  const FileLoader no_files = [](const std::filesystem::path&) -> std::string { throw InputError("no files here"); };
  const auto source = std::make_shared<const Source>("m." + ending, bytes);
  std::string text;
  try {
    // Explaining an error costs far more than reading a model, and the first tries the same code as the rest.
    const SharedModel model(read_model(source, {.loader = no_files, .most_errors = 1}).model);
    for (const Gradient& row : model.jacobian()) {
      for (const auto& [column, slope] : row) text += print(slope) + '\n';
    }
    work_out_values(*model);
  } catch (const InputError& error) {
    for (const Diagnostic& diagnostic : error.diagnostics()) text += render(diagnostic);
  }
  return text;
}

/// Gives the count of series in a table, or the messages that refuse it.
std::string read_table_or_refuse(const std::string& bytes) {
  static const SharedModel model(read_model(std::make_shared<const Source>("m.rxn", "H -1-> L")).model);
  try {
    return std::to_string(read_data_set(std::make_shared<const Source>("d.csv", bytes), model, {}).series.size());
  } catch (const InputError& error) {
    return render(error.diagnostics().front());
  }
}

std::string unpack_or_refuse(const std::string& bytes) {
  try {
    const std::string text = unpacked(bytes, "a.omex");
    return ArchiveNote::at_end_of(text).value_or(ArchiveNote()).entry;
  } catch (const InputError& error) {
    return render(error.diagnostics().front());
  }
}

}  // namespace
}  // namespace rxn

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  const std::string text(bytes, size);
  static const char* const named = std::getenv("RXN_READER");  // NOLINT(concurrency-mt-unsafe)
  const std::string reader = named == nullptr ? "rxn" : named;
  if (reader == "archive") {
    rxn::unpack_or_refuse(text);
  } else {
    reader == "data" ? rxn::read_table_or_refuse(text) : rxn::derive_or_refuse(text, reader);
  }
  return 0;
}
