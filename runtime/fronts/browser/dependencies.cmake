# The libraries of runtime/dependencies.cmake, for Emscripten. The compiled ones are in RXN_BROWSER_LIBRARIES.
add_compile_options(-fwasm-exceptions -fexperimental-library -msimd128 -msse2)

# Those that are only headers are the machine's own. They are linked into a folder apart from its C library's.
set(headers "${PROJECT_BINARY_DIR}/include")
file(MAKE_DIRECTORY "${headers}")
foreach(folder boost eigen3/Eigen fmt nlohmann tao xsimd)
  find_file(${folder}_HEADERS ${folder} PATHS /usr/local/include /usr/include NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  cmake_path(GET folder FILENAME name)
  file(CREATE_LINK "${${folder}_HEADERS}" "${headers}/${name}" SYMBOLIC)
endforeach()
include_directories(SYSTEM "${headers}" "${RXN_BROWSER_LIBRARIES}/include" "${RXN_BROWSER_LIBRARIES}/include/suitesparse")
add_compile_definitions(FMT_HEADER_ONLY)

function(rxn_dependency target)
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  foreach(name IN LISTS ARGN)
    target_link_libraries(${target} INTERFACE "${RXN_BROWSER_LIBRARIES}/lib/lib${name}.a")
  endforeach()
endfunction()

foreach(target fmt::fmt dep::pegtl dep::odeint dep::eigen dep::xsimd dep::json)
  rxn_dependency(${target})
endforeach()
rxn_dependency(dep::utf8proc utf8proc)
rxn_dependency(dep::flint arb flint mpfr gmp)
rxn_dependency(dep::cvode sundials_cvode)
rxn_dependency(dep::klu klu amd colamd btf suitesparseconfig)
rxn_dependency(dep::sbml sbml expat)
