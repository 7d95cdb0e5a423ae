rxn_library(rxn_report csv.cpp equilibrium_phrases.cpp json.cpp model_phrases.cpp prose.cpp text_derivation.cpp text_page.cpp text_report.cpp  USES rxn_analysis HIDES dep::json)
