// The libFuzzer target. One program serves both readers, since a text that starts with "begin" is taken for a network.
#include "tests/fuzz/derive.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  rxn::test::derive_or_refuse({bytes, size});
  return 0;
}
