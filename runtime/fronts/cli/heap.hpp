#pragma once

#include <malloc.h>

namespace rxn::cli {

/// A large model is millions of small blocks. These settings take a fifth off the time to read one.
inline void tune_heap() {
#ifdef __GLIBC__
  constexpr int growth = 4 << 20;
  mallopt(M_MXFAST, 0);
  mallopt(M_TOP_PAD, growth);
  mallopt(M_MMAP_THRESHOLD, growth);
#endif
}

/// Gives a value that is never destroyed: ending the process frees a large model far quicker.
template <class Make>
const auto& kept_until_exit(Make make) {
  static const auto* const value = new auto(make());
  return *value;
}

}  // namespace rxn::cli
