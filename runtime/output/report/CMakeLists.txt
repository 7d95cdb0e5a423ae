rxn_library(rxn_report answer_phrases.cpp bifurcation_json.cpp bifurcation_text.cpp csv.cpp cycle_phrases.cpp
            cycle_point_phrases.cpp delay_phrases.cpp description_json.cpp diagnostic_json.cpp equilibrium_phrases.cpp fit_phrases.cpp
            fit_report.cpp formula_phrases.cpp
            html_prose.cpp json.cpp latex.cpp latex_notation.cpp lesson_page.cpp lesson_sections.cpp map_text.cpp
            model_math.cpp model_phrases.cpp picture_data.cpp proof_working.cpp prose.cpp recast_text.cpp
            run_phrases.cpp special_point_phrases.cpp summary.cpp terminal_plots.cpp text_derivation.cpp text_page.cpp
            text_report.cpp tolerance_phrases.cpp working.cpp
            USES rxn_bifurcation rxn_delays rxn_exchange rxn_figure rxn_fit rxn_formulas rxn_model rxn_parameter_map rxn_recast
            rxn_simplify rxn_simulate rxn_stability rxn_stdlib rxn_study rxn_support rxn_symbolic
            HIDES dep::json)
rxn_embed(rxn_report lesson_assets runtime/output/report/lesson_assets.hpp lesson.css)
