rxn_library(rxn_syntax diagnostic.cpp foreign_arrows.cpp hints.cpp parse.cpp source.cpp unicode.cpp
            HIDES dep::pegtl dep::utf8proc)
