#include "lang/exchange/plugin.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include "lang/syntax/diagnostic.hpp"

namespace rxn {

void* plugin_symbol(const std::string& plugin, const char* symbol) {
  std::error_code ignored;
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  std::filesystem::path path = folder / (plugin + ".so");
  if (!std::filesystem::exists(path, ignored)) path = folder.parent_path() / RXN_PLUGIN_DIR / path.filename();
  void* library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* address = library == nullptr ? nullptr : dlsym(library, symbol);
  if (address != nullptr) return address;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): glibc keeps this text for each thread
  throw InputError(Diagnostic{
      {}, fmt::format("a part of the program could not be loaded: {}", dlerror()), "build or install rxnrun again"});
}

}  // namespace rxn
