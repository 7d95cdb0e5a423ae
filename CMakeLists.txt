cmake_minimum_required(VERSION 3.25)
project(rxnrun VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "Equations, runs, equilibria and pictures from reaction models")

option(RXN_TESTS "Build the tests and benchmarks" ON)
option(RXN_WARNINGS_AS_ERRORS "Stop at any compiler warning" OFF)
option(RXN_UNITY "Compile each folder's files as one, which is quicker from scratch" ON)
option(RXN_THREADS "Spread scans and random runs over threads" ON)
option(RXN_LINK_PLUGINS "Link the plug-ins in, rather than open them on demand" OFF)
option(RXN_PORTABLE "Use only POSIX, even on Linux" OFF)
set(RXN_HOT_FLAGS "" CACHE STRING "Further flags for the folders where runs spend their time")
set(RXN_COLD_FLAGS "" CACHE STRING "Further flags for the reading of the command line, which is slow to compile")
set(RXN_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# There are no C++ modules, and looking for them would preprocess every file twice.
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
# The same objects make the program and the shared library. Hidden symbols keep that as quick as a program's own code.
if(NOT EMSCRIPTEN)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
endif()
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

# Without contraction into fused multiply-adds, arithmetic gives the same bytes in every instruction set. The C library's
# exp, pow and sin do not: glibc picks them by processor, so last digits can differ between machines.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees overlapping copies in std::string that are not there (its bug 105329).
  add_compile_options(-Wno-restrict -Wno-stringop-overflow)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  # It warns of what the stable_sort of libstdc++ 12 calls.
  add_compile_options(-Wno-deprecated-declarations)
endif()
if(CMAKE_SIZEOF_VOID_P EQUAL 4 AND CMAKE_SYSTEM_PROCESSOR MATCHES "86|AMD64" AND NOT EMSCRIPTEN)
  # Intervals and event location rely on each operation being rounded to a double, which the x87 unit does not do.
  add_compile_options(-msse2 -mfpmath=sse)
endif()
if(RXN_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()
if(RXN_SANITIZE)
  add_compile_options(-fsanitize=${RXN_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${RXN_SANITIZE})
endif()

if(RXN_LINK_PLUGINS)
  add_compile_definitions(RXN_LINK_PLUGINS)
endif()

include(GNUInstallDirs)
# Relative to the prefix, whatever the system, so that an installed tree can be moved.
set(RXN_PLUGIN_DIR lib/rxnrun)
if(EMSCRIPTEN)
  include(runtime/fronts/browser/dependencies.cmake)
else()
  include(runtime/dependencies.cmake)
endif()
include(stdlib/embed.cmake)

# rxn_library(NAME [HOT] SOURCE... [USES TARGET...] [HIDES TARGET...]) makes one folder's library. It includes just
# the project's folders in USES and the third-party libraries in HIDES, which a test checks.
function(rxn_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "HOT" "" "USES;HIDES")
  add_library(${name} STATIC ${arg_UNPARSED_ARGUMENTS})
  target_include_directories(${name} PUBLIC "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PUBLIC fmt::fmt ${arg_USES} PRIVATE ${arg_HIDES})
  set(flags "")
  if(arg_HOT)
    set(flags ${RXN_HOT_FLAGS})
  endif()
  target_compile_options(${name} PRIVATE ${flags})
  # Most of the compiler's time goes on the same templates in each file, so a folder is compiled as one.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${RXN_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  # A precompiled header serves one set of flags; the first library with that set makes it.
  get_property(maker GLOBAL PROPERTY "rxn_header_maker_${flags}")
  if(NOT maker)
    set_property(GLOBAL PROPERTY "rxn_header_maker_${flags}" ${name})
    target_precompile_headers(${name} PRIVATE <algorithm> <cmath> <complex> <filesystem> <functional> <map> <memory>
                              <mutex> <optional> <set> <span> <string> <unordered_map> <vector> <fmt/format.h> <fmt/ranges.h>)
  else()
    target_precompile_headers(${name} REUSE_FROM ${maker})
  endif()
endfunction()

# Other linkers lack these options, and everything works without them.
function(rxn_elf_link_options target)
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    target_link_options(${target} PRIVATE ${ARGN})
  endif()
endfunction()

# rxn_plugin(NAME SOURCE... FOR TARGET HIDES TARGET...) holds code whose libraries are slow to load. The folder that it
# is for opens it on demand.
function(rxn_plugin name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "FOR" "HIDES")
  if(RXN_LINK_PLUGINS)
    add_library(${name} STATIC ${arg_UNPARSED_ARGUMENTS})
    target_link_libraries(${arg_FOR} PRIVATE ${name})
  else()
    add_library(${name} MODULE ${arg_UNPARSED_ARGUMENTS})
    set_target_properties(${name} PROPERTIES PREFIX "")
    # With its libraries' symbols private, loading need not look each of them up.
    rxn_elf_link_options(${name} LINKER:--exclude-libs,ALL LINKER:-Bsymbolic)
    install(TARGETS ${name} DESTINATION "${RXN_PLUGIN_DIR}")
  endif()
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${RXN_UNITY})
  target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE fmt::fmt ${arg_HIDES})
endfunction()

add_subdirectory(stdlib)
add_subdirectory(examples)
add_subdirectory(lang)
add_subdirectory(runtime)
if(RXN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
