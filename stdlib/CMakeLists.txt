rxn_library(rxn_stdlib)
rxn_embed(rxn_stdlib library_files stdlib/library.hpp ecology.rxn epidemics.rxn kinetics.rxn genes.rxn)
