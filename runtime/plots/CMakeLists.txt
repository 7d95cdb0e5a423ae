rxn_library(rxn_plots contour_plot.cpp direction_field.cpp graph_layout.cpp network_plot.cpp phase_line.cpp phase_plot.cpp planar_flow.cpp plane.cpp time_plot.cpp  USES rxn_analysis rxn_figure)
