rxn_library(rxn_web routes.cpp workspace.cpp
            USES rxn_live rxn_report rxn_session rxn_stdlib rxn_support
            HIDES dep::json)
file(GLOB page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js)
rxn_embed(rxn_web page_assets runtime/fronts/web/assets.hpp ${page} "${codemirror_DIR}/codemirror.js" "${codemirror_DIR}/codemirror.css")

rxn_plugin(rxnrun-http http_plugin.cpp FOR rxn_web HIDES dep::httplib)
