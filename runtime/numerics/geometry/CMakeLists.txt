rxn_library(rxn_geometry HOT frame.cpp level_curves.cpp polyline.cpp raster.cpp USES rxn_symbolic)
