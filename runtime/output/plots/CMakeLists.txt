rxn_library(rxn_plots bifurcation_plot.cpp captions.cpp contour_plot.cpp cycle_curves.cpp
            direction_field.cpp fit_plot.cpp graph_layout.cpp
            map_plot.cpp network_plot.cpp phase_plot.cpp plane_chart.cpp scan_plot.cpp section_plot.cpp
            space_plot.cpp time_plot.cpp
            USES rxn_bifurcation rxn_figure rxn_fit rxn_geometry rxn_parameter_map rxn_portrait rxn_scan
            rxn_stability rxn_support rxn_symbolic)
