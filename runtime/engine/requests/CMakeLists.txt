rxn_library(rxn_requests arguments.cpp bifurcation_request.cpp capabilities.cpp check_request.cpp convert_request.cpp
            data_options.cpp describe_request.cpp equations_request.cpp examples_request.cpp fit_request.cpp
            handout.cpp lesson.cpp model_options.cpp
            plot_request.cpp random_options.cpp reactions_request.cpp reduce_request.cpp report_request.cpp
            run_outcome.cpp scale_request.cpp scan_grid.cpp scan_request.cpp share_request.cpp simulate_request.cpp
            table_writer.cpp
            USES rxn_core rxn_data rxn_examples rxn_exchange rxn_model rxn_plots rxn_portrait rxn_report rxn_scan
            rxn_simulate rxn_stochastic rxn_study rxn_support rxn_symbolic)
