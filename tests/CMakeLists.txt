enable_language(C)
rxn_library(rxn_test_support support/models.cpp USES rxn_session rxn_examples)

add_executable(rxn_tests support/main.cpp lang/exchange_test.cpp lang/grammar_test.cpp lang/language_test.cpp
               lang/library_test.cpp lang/messages_test.cpp lang/symbolic_test.cpp runtime/bifurcation_test.cpp
               runtime/cycle_diagram_test.cpp runtime/cycles_test.cpp runtime/engine_test.cpp runtime/equilibria_test.cpp
               runtime/examples_test.cpp runtime/explore_test.cpp runtime/pictures_test.cpp runtime/properties_test.cpp
               runtime/fate_test.cpp runtime/run_test.cpp runtime/singularities_test.cpp runtime/stepping_test.cpp
               runtime/stochastic_test.cpp runtime/switches_test.cpp runtime/exhaustion_test.cpp
               runtime/rest_point_test.cpp)
target_link_libraries(rxn_tests PRIVATE rxn_test_support dep::catch2 dep::pegtl)
target_compile_options(rxn_tests PRIVATE -O0)
set_target_properties(rxn_tests PROPERTIES UNITY_BUILD ${RXN_UNITY} UNITY_BUILD_BATCH_SIZE 6)
set_source_files_properties(support/main.cpp lang/grammar_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_dependencies(rxn_tests rxnrun-sbml)

# With -#, Catch2 tags each test with the name of its file.
get_target_property(sources rxn_tests SOURCES)
list(FILTER sources INCLUDE REGEX "_test.cpp$")
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  add_test(NAME ${name} COMMAND rxn_tests "-#" "[#${name}]" ${rxn_catch2_fails_without_tests})
endforeach()

# The program as users meet it: as a process, in a terminal, and in a browser. Debian's Selenium is for Debian's Python.
find_program(RXN_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS program/test_*.py)
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM name)
  add_test(NAME ${name} COMMAND "${RXN_PYTHON}" -B -m unittest ${name} WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/program")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "RXNRUN=$<TARGET_FILE:rxnrun>;RXN_SANITIZE=${RXN_SANITIZE};CXX=${CMAKE_CXX_COMPILER}")
endforeach()

# The Python package, laid out as in the wheel. Python cannot load a library that was built with a sanitizer.
if(NOT RXN_SANITIZE)
  set(site "${PROJECT_BINARY_DIR}/python")
  add_test(NAME python_package COMMAND "${CMAKE_COMMAND}" --install "${PROJECT_BINARY_DIR}" --component python --prefix "${site}")
  set_tests_properties(python_package PROPERTIES FIXTURES_SETUP python)
  file(GLOB scripts CONFIGURE_DEPENDS python/test_*.py)
  foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    add_test(NAME python_${name} COMMAND "${RXN_PYTHON}" -B -m unittest ${name} WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/python")
    set_tests_properties(python_${name} PROPERTIES ENVIRONMENT "PYTHONPATH=${site}" FIXTURES_REQUIRED python)
  endforeach()
endif()

# The longest start first.
set_tests_properties(test_classroom PROPERTIES COST 2)
set_tests_properties(switches_test fate_test cycles_test cycle_diagram_test test_cases test_mending PROPERTIES COST 1)

add_executable(rxn_ask support/ask.c)
target_include_directories(rxn_ask PRIVATE "${PROJECT_SOURCE_DIR}/runtime/fronts/c")
target_link_libraries(rxn_ask PRIVATE librxnrun)
# A sanitized library needs the sanitizer's C++ part.
set_target_properties(rxn_ask PROPERTIES LINKER_LANGUAGE CXX)

add_executable(rxn_check_sbml support/check_sbml.cpp)
target_link_libraries(rxn_check_sbml PRIVATE dep::sbml)

add_executable(rxn_bench_derive bench/derive.cpp)
target_link_libraries(rxn_bench_derive PRIVATE rxn_exchange)

if(RXN_SANITIZE MATCHES "fuzzer")
  add_executable(rxn_fuzz fuzz/readers.cpp)
  target_link_options(rxn_fuzz PRIVATE -fsanitize=fuzzer)
else()
  add_library(rxn_fuzz OBJECT fuzz/readers.cpp)
endif()
target_link_libraries(rxn_fuzz PRIVATE rxn_data rxn_exchange)
