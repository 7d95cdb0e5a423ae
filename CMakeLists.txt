cmake_minimum_required(VERSION 3.25)
project(rxnrun VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "Equations, runs, equilibria and pictures from reaction models")

option(RXN_TESTS "Build the tests and benchmarks" ON)
option(RXN_WARNINGS_AS_ERRORS "Stop at any compiler warning" OFF)
option(RXN_UNITY "Compile files in batches, which is quicker from scratch" ON)
set(RXN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# -O1 builds a third faster. The folders where runs spend their time ask for more.
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# Without contraction into fused multiply-adds, arithmetic gives the same bytes in every instruction set. The C library's
# exp, pow and sin do not: glibc picks them by processor, so last digits can differ between machines.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees overlapping copies in std::string that are not there (its bug 105329).
  add_compile_options(-Wno-restrict)
endif()
if(RXN_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()
if(RXN_SANITIZE)
  add_compile_options(-fsanitize=${RXN_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${RXN_SANITIZE})
endif()

include(GNUInstallDirs)
# Relative to the prefix, whatever the system, so that an installed tree can be moved.
set(RXN_PLUGIN_DIR lib/rxnrun)
include(runtime/dependencies.cmake)
include(stdlib/embed.cmake)

# rxn_library(NAME [HOT] SOURCE... [USES TARGET...] [HIDES TARGET...]) makes one folder's library. It may call only the
# project's targets in USES and the third-party ones in HIDES.
function(rxn_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "HOT" "" "USES;HIDES")
  add_library(${name} STATIC ${arg_UNPARSED_ARGUMENTS})
  target_include_directories(${name} PUBLIC "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PUBLIC fmt::fmt ${arg_USES} PRIVATE ${arg_HIDES})
  if(arg_HOT)
    target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O2>)
  endif()
  # Most of the compiler's time goes on the same templates in each file, so files are compiled in batches.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${RXN_UNITY} UNITY_BUILD_BATCH_SIZE 17)
  # A precompiled header serves one level of optimisation; the first library of each level makes it.
  get_property(maker GLOBAL PROPERTY rxn_header_maker_${arg_HOT})
  if(NOT maker)
    set_property(GLOBAL PROPERTY rxn_header_maker_${arg_HOT} ${name})
    target_precompile_headers(${name} PRIVATE <algorithm> <cmath> <complex> <filesystem> <functional> <map> <memory>
                              <optional> <set> <span> <string> <unordered_map> <vector> <fmt/format.h>)
  else()
    target_precompile_headers(${name} REUSE_FROM ${maker})
  endif()
endfunction()

# rxn_plugin(NAME SOURCE... HIDES TARGET...) holds code whose libraries are slow to load. The program opens it on demand.
function(rxn_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "HIDES")
  add_library(${name} MODULE ${arg_UNPARSED_ARGUMENTS})
  set_target_properties(${name} PROPERTIES PREFIX "" UNITY_BUILD ${RXN_UNITY})
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE fmt::fmt ${arg_HIDES})
  install(TARGETS ${name} DESTINATION "${RXN_PLUGIN_DIR}")
endfunction()

add_subdirectory(stdlib)
add_subdirectory(examples)
add_subdirectory(lang)
add_subdirectory(runtime)
if(RXN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
