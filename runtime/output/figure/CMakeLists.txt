rxn_library(rxn_figure HOT chart.cpp labels.cpp picture_file.cpp svg.cpp USES rxn_geometry rxn_support rxn_symbolic)
if(NOT EMSCRIPTEN)
  rxn_plugin(rxnrun-cairo cairo_plugin.cpp FOR rxn_figure HIDES dep::pango)
endif()
