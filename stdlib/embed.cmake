# rxn_embed(TARGET FUNCTION HEADER FILE...) gives TARGET a FUNCTION, declared in HEADER, that returns the files.
function(rxn_embed target function header)
  set(entries "")
  foreach(file IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH file)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
    cmake_path(GET file FILENAME name)
    string(REGEX REPLACE "\\.rxn$" "" name "${name}")
    file(READ "${file}" text)
    string(APPEND entries "      {\"${name}\", R\"embedded(${text})embedded\"sv},\n")
  endforeach()
  file(CONFIGURE OUTPUT "${function}.cpp" @ONLY CONTENT [=[
#include "@header@"

std::span<const rxn::EmbeddedFile> rxn::@function@() {
  using namespace std::string_view_literals;
  static constexpr EmbeddedFile files[] = {
@entries@  };
  return files;
}
]=])
  target_sources(${target} PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp")
  set_source_files_properties("${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                              COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()
