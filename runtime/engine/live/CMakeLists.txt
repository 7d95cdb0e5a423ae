rxn_library(rxn_live controls.cpp live_page.cpp scene.cpp view_json.cpp view_request.cpp
            USES rxn_core rxn_examples rxn_exchange rxn_figure rxn_model rxn_parameter_map rxn_plots rxn_report rxn_requests rxn_session
            rxn_simulate rxn_support rxn_symbolic
            HIDES dep::json)
