rxn_library(rxn_session json_request.cpp json_text.cpp reply.cpp session.cpp
            USES rxn_core rxn_report rxn_requests rxn_support
            HIDES dep::json)
