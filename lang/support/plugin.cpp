#include "lang/support/plugin.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include "lang/support/diagnostic.hpp"
#include "lang/support/platform.hpp"

namespace rxn {

std::filesystem::path own_file(const std::string& name, const std::filesystem::path& installed_in) {
  std::error_code ignored;
  const std::filesystem::path folder = platform::own_binary().parent_path();
  return std::filesystem::exists(folder / name, ignored) ? folder / name : folder.parent_path() / installed_in / name;
}

void* plugin_symbol(const std::string& plugin, const char* symbol) {
  const std::filesystem::path path = own_file(plugin + ".so", RXN_PLUGIN_DIR);
  void* library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* address = library == nullptr ? nullptr : dlsym(library, symbol);
  if (address != nullptr) return address;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): glibc keeps this text for each thread
  throw InputError(Diagnostic{
      {}, fmt::format("a part of the program could not be loaded: {}", dlerror()), "build or install rxnrun again"});
}

}  // namespace rxn
