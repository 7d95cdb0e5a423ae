rxn_library(rxn_syntax decoding.cpp diagnostic.cpp foreign_arrows.cpp habits.cpp hints.cpp parse.cpp source.cpp
            unicode.cpp
            HIDES dep::pegtl dep::utf8proc)
