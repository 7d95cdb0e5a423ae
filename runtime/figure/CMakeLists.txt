rxn_library(rxn_figure HOT chart.cpp geometry.cpp labels.cpp level_curves.cpp picture_file.cpp svg.cpp
            USES rxn_exchange)
rxn_plugin(rxnrun-cairo cairo_plugin.cpp HIDES dep::pango)
