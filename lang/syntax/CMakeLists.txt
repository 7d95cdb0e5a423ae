rxn_library(rxn_syntax foreign_arrows.cpp foreign_comments.cpp habits.cpp hints.cpp latex.cpp parse.cpp renaming.cpp
            rewriting.cpp scanning.cpp vocabulary.cpp
            USES rxn_support
            HIDES dep::pegtl)
