#include "lang/symbolic/flint_faults.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <new>
#include <stdexcept>
#include <utility>

// It defines macros, so it comes last.
#include "lang/symbolic/flint_headers.hpp"

// NOLINTBEGIN(cppcoreguidelines-no-malloc): blocks from before the hooks are the C library's
namespace rxn {
namespace {

/// Given up when memory runs out. FLINT grows a list even to clear a number, and a destructor must not throw.
std::atomic<void*> reserve = nullptr;

/// GMP's mpz_mul frees its result's limbs before it asks for larger ones, and points to them until it has those.
/// So the last block is only freed later.
thread_local void* last_freed = nullptr;

thread_local bool has_failed = false;
/// A block could only grow into the reserve. The next new block is refused, as no destructor asks for one.
thread_local bool is_short = false;

void* checked(void* block) {
  if (block != nullptr) return block;
  has_failed = true;
  is_short = false;
  last_freed = nullptr;
  std::free(reserve.exchange(nullptr));
  throw std::bad_alloc();
}

/// With a size of zero, null would not mean a failure.
std::size_t at_least_one(std::size_t size) { return std::max<std::size_t>(size, 1); }

void* allocate(std::size_t size) { return checked(is_short ? nullptr : std::malloc(at_least_one(size))); }

void* allocate_zeros(std::size_t count, std::size_t size) {
  return checked(is_short ? nullptr : std::calloc(at_least_one(count), at_least_one(size)));
}

void* reallocate(void* block, std::size_t size) {
  if (void* grown = std::realloc(block, at_least_one(size))) return grown;
  is_short = !has_failed;
  std::free(reserve.exchange(nullptr));
  return checked(std::realloc(block, at_least_one(size)));
}

/// FLINT leaves a thread's caches behind when it ends, and a host may start many.
struct ThreadEnd {
  ThreadEnd() = default;
  ThreadEnd(const ThreadEnd&) = delete;
  ThreadEnd& operator=(const ThreadEnd&) = delete;
  ~ThreadEnd() {
    flint_cleanup();
    std::free(std::exchange(last_freed, nullptr));
  }
};

// FLINT 2 asks for this form of the attribute.
__attribute__((noreturn)) void give_up() {
  has_failed = true;
  throw std::runtime_error("FLINT could not go on");
}

/// A host that shares this GMP may have given it an allocator of its own, which must stay.
void hook_gmp() {
  void* (*present)(std::size_t) = nullptr;
  void* (*present_reallocate)(void*, std::size_t, std::size_t) = nullptr;
  void (*present_free)(void*, std::size_t) = nullptr;
  void* (*usual)(std::size_t) = nullptr;
  mp_get_memory_functions(&present, &present_reallocate, &present_free);
  mp_set_memory_functions(nullptr, nullptr, nullptr);
  mp_get_memory_functions(&usual, nullptr, nullptr);
  if (present != usual) return mp_set_memory_functions(present, present_reallocate, present_free);
  mp_set_memory_functions(
      allocate, [](void* block, std::size_t, std::size_t size) { return reallocate(block, size); },
      [](void* block, std::size_t) { std::free(std::exchange(last_freed, block)); });
}

}  // namespace

void make_flint_throw() {
  static std::once_flag hooked;
  std::call_once(hooked, [] {
    __flint_set_memory_functions(allocate, allocate_zeros, reallocate, std::free);
    flint_set_abort(give_up);
    hook_gmp();
  });
  thread_local const ThreadEnd at_end;
  // A thread's storage in a loaded library is allocated on first use, and the C library aborts if that fails.
  std::free(std::exchange(last_freed, nullptr));
  [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions();
  [[maybe_unused]] const volatile int flint_threads = flint_get_num_threads();
  [[maybe_unused]] const volatile mpfr_prec_t precision = mpfr_get_default_prec();
  is_short = false;
  constexpr std::size_t reserved_bytes = 16 << 20;
  if (reserve == nullptr) std::free(reserve.exchange(checked(std::malloc(reserved_bytes))));
}

bool flint_has_failed() { return has_failed; }

void recover_flint() {
  if (std::exchange(has_failed, false)) flint_cleanup();
}

}  // namespace rxn
// NOLINTEND(cppcoreguidelines-no-malloc)
