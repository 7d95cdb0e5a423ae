rxn_library(rxn_report bifurcation_text.cpp csv.cpp equilibrium_phrases.cpp formula_phrases.cpp html_prose.cpp json.cpp
            latex.cpp lesson_page.cpp lesson_sections.cpp model_phrases.cpp prose.cpp run_phrases.cpp special_point_phrases.cpp
            terminal_plots.cpp
            text_derivation.cpp text_page.cpp text_report.cpp tolerance_phrases.cpp
            USES rxn_plots HIDES dep::json)
rxn_embed(rxn_report lesson_assets runtime/report/lesson_assets.hpp lesson.css)
