#include "lang/support/plugin.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include "lang/support/diagnostic.hpp"

namespace rxn {
namespace {

/// Of the shared library that holds this code; empty in a program.
std::filesystem::path find_library() noexcept {
  Dl_info found{};
  if (dladdr(reinterpret_cast<const void*>(&find_library), &found) == 0 || found.dli_fname == nullptr) return {};
  const std::filesystem::path path = found.dli_fname;
  std::error_code ignored;
  return path.filename().string().find(".so") == std::string::npos ? "" : std::filesystem::canonical(path, ignored);
}

// On loading, as the library may have been named from a working folder that later changes.
const std::filesystem::path own_library = find_library();

}  // namespace

std::filesystem::path own_file(const std::string& name, const std::filesystem::path& installed_in) {
  std::error_code ignored;
  const std::filesystem::path folder =
      (own_library.empty() ? std::filesystem::read_symlink("/proc/self/exe", ignored) : own_library).parent_path();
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
