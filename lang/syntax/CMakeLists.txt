rxn_library(rxn_syntax codes.cpp decoding.cpp diagnostic.cpp edits.cpp foreign_arrows.cpp foreign_comments.cpp habits.cpp
            hints.cpp latex.cpp parse.cpp renaming.cpp rewriting.cpp scanning.cpp source.cpp unicode.cpp vocabulary.cpp
            HIDES dep::pegtl dep::utf8proc)
