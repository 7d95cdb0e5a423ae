rxn_library(rxn_lanes program.cpp USES rxn_kernel)

# The machine is compiled for each instruction set, and the program picks one as it runs.
function(rxn_machine name)
  add_library(rxn_machine_${name} OBJECT machine.cpp)
  target_include_directories(rxn_machine_${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(rxn_machine_${name} PRIVATE dep::xsimd)
  target_compile_definitions(rxn_machine_${name} PRIVATE RXN_EXECUTE=execute_${name})
  # Without inlining its vector operations are calls, too slow even for debugging.
  # Processors that are hardened against speculation predict a jump table far worse than plain branches.
  target_compile_options(rxn_machine_${name} PRIVATE ${RXN_HOT_FLAGS} $<$<CONFIG:Debug>:-O2> -fno-jump-tables ${ARGN})
  target_sources(rxn_lanes PRIVATE $<TARGET_OBJECTS:rxn_machine_${name}>)
endfunction()

rxn_machine(baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  rxn_machine(avx2 -mavx2)
  # GCC 12 warns about its own AVX-512 header (its bug 105593).
  rxn_machine(avx512 -mavx512f $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
endif()
