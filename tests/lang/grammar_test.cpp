#include <tao/pegtl/contrib/analyze.hpp>

#include "lang/syntax/grammar.hpp"
#include "tests/support/catch.hpp"

namespace rxn::test {

TEST_CASE("the grammar cannot loop without reading anything") { CHECK(tao::pegtl::analyze<grammar::statement>() == 0); }

}  // namespace rxn::test
