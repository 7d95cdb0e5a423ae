// Reads a model and derives its equations and Jacobian, and prints only their size.
#include <fmt/format.h>

#include "lang/exchange/read_model.hpp"
#include "lang/model/system.hpp"
#include "lang/model/values.hpp"
#include "lang/support/platform.hpp"

int main(int argc, char** argv) {
  using namespace rxn;
  if (argc != 2) return 2;
  platform::tune_heap();
  try {
    const Model model =
        with_formulas_written_out(read_model(std::make_shared<const Source>(argv[1], read_file(argv[1])), {}).model);
    const System system = derive_system(model);
    const std::vector<Gradient> jacobian = derive_jacobian(system);
    std::size_t entries = 0;
    for (const Gradient& row : jacobian) entries += row.size();
    fmt::print("{} equations, {} entries in the Jacobian\n", model.species.size(), entries);
    // Like the program, it leaves the model for the system to free.
    std::fflush(stdout);
    std::_Exit(0);
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
  }
}
