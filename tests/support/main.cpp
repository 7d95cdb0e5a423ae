#define CATCH_CONFIG_RUNNER
#include "tests/support/catch.hpp"

// NOLINTNEXTLINE(bugprone-exception-escape): as in the main that Catch2 offers
int main(int argc, char** argv) { return Catch::Session().run(argc, argv); }
