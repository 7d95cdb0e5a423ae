rxn_library(rxn_web messages.cpp routes.cpp scene.cpp workspace.cpp USES rxn_report rxn_examples HIDES dep::json)
set(page index.html page.css api.js controls.js document.js dom.js downloads.js editor.js main.js markup.js plane.js pointing.js)
list(TRANSFORM page PREPEND page/)
rxn_embed(rxn_web page_assets runtime/web/assets.hpp ${page} "${codemirror_DIR}/codemirror.js" "${codemirror_DIR}/codemirror.css")

rxn_plugin(rxnrun-http http_plugin.cpp HIDES dep::httplib)
