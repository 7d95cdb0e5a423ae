rxn_library(rxn_plots HOT bifurcation_plot.cpp contour_plot.cpp direction_field.cpp graph_layout.cpp network_plot.cpp
            phase_line.cpp phase_plot.cpp planar_flow.cpp plane.cpp plane_function.cpp random_overlay.cpp scan_plot.cpp
            time_plot.cpp
            USES rxn_analysis rxn_bifurcation rxn_figure rxn_stochastic)
