#include "lang/symbolic/flint_faults.hpp"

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

/// Given up at a failure, since FLINT allocates even to clear a number, and a destructor must not throw.
std::atomic<void*> reserve = nullptr;

/// GMP's mpz_mul frees its result's limbs before it asks for larger ones, and points to them until it has those.
/// So the last block is only freed later.
thread_local void* last_freed = nullptr;

void fill_reserve() {
  constexpr std::size_t bytes = 4 << 20;
  if (reserve == nullptr) std::free(reserve.exchange(std::malloc(bytes)));
}

void* checked(void* block) {
  if (block != nullptr) return block;
  last_freed = nullptr;
  std::free(reserve.exchange(nullptr));
  throw std::bad_alloc();
}

void* allocate(std::size_t size) { return checked(std::malloc(size + static_cast<std::size_t>(size == 0))); }
void* reallocate(void* block, std::size_t size) {
  return checked(std::realloc(block, size + static_cast<std::size_t>(size == 0)));
}
void* allocate_zeros(std::size_t count, std::size_t size) {
  return count == 0 || size == 0 ? allocate(0) : checked(std::calloc(count, size));
}

// FLINT 2 asks for this form of the attribute.
__attribute__((noreturn)) void give_up() { throw std::runtime_error("FLINT could not go on"); }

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
  // A thread's storage in a loaded library is allocated on first use, and the C library aborts if that fails.
  std::free(std::exchange(last_freed, nullptr));
  [[maybe_unused]] const volatile int in_flight = std::uncaught_exceptions();
  [[maybe_unused]] const volatile int flint_threads = flint_get_num_threads();
  [[maybe_unused]] const volatile mpfr_prec_t precision = mpfr_get_default_prec();
  fill_reserve();
}

void recover_flint() { flint_cleanup(); }

}  // namespace rxn
// NOLINTEND(cppcoreguidelines-no-malloc)
