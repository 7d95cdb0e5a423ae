#include "lang/support/platform.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <thread>

#if defined(__linux__) && defined(__GLIBC__) && !defined(RXN_PORTABLE)
#define RXN_GNU_LINUX
#include <alloca.h>
#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace rxn::platform {
namespace {

/// The file that the loader knows this code by. For a program, that may be only the name that was typed.
std::filesystem::path loaded_name() {
  Dl_info found{};
  return dladdr(reinterpret_cast<const void*>(&loaded_name), &found) == 0 || found.dli_fname == nullptr
             ? ""
             : found.dli_fname;
}

std::filesystem::path on_search_path(const std::filesystem::path& name) {
  const char* variable = std::getenv("PATH");  // NOLINT(concurrency-mt-unsafe): on loading
  std::istringstream folders(variable == nullptr || name.has_parent_path() ? "" : variable);
  std::error_code ignored;
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (std::filesystem::is_regular_file(folder / name, ignored)) return folder / name;
  }
  return name;
}

std::filesystem::path find_binary() noexcept {
  const std::filesystem::path name = loaded_name();
  std::error_code ignored;
#ifdef RXN_GNU_LINUX
  if (name.filename().string().find(".so") == std::string::npos)
    return std::filesystem::read_symlink("/proc/self/exe", ignored);
#endif
  return std::filesystem::canonical(on_search_path(name), ignored);
}

// On loading, as it may have been named from a working folder that later changes.
const std::filesystem::path binary = find_binary();

}  // namespace

std::filesystem::path own_binary() { return binary; }

unsigned usable_cores() {
#ifdef RXN_GNU_LINUX
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

void tune_heap() {
#ifdef RXN_GNU_LINUX
  constexpr int growth = 4 << 20;
  // NOLINTBEGIN(concurrency-mt-unsafe): before any thread starts
  mallopt(M_MXFAST, 0);
  mallopt(M_TOP_PAD, growth);
  mallopt(M_MMAP_THRESHOLD, growth);
  // NOLINTEND(concurrency-mt-unsafe)
#endif
}

void claim_stack() {
#ifdef RXN_GNU_LINUX
  constexpr rlim_t depth = 1 << 20;
  rlimit limit{};
  if (gettid() != getpid() || getrlimit(RLIMIT_STACK, &limit) != 0 || limit.rlim_cur < 4 * depth) return;
  *static_cast<volatile char*>(alloca(depth)) = 0;
#endif
}

const char* opener() {
#ifdef __APPLE__
  return "open";
#else
  return "xdg-open";
#endif
}

}  // namespace rxn::platform
