set(lessons exponential logistic allee harvest budworm two_islands lotka_plain rabbits_foxes rabbits_foxes_cookbook competition
    grassy_island enrichment rock_paper_scissors epidemic endemic seasons dosing enzyme toggle_switch brusselator
    stirred_tank oregonator repressilator food_chain)
list(TRANSFORM lessons APPEND .rxn)

rxn_library(rxn_examples USES rxn_stdlib)
rxn_embed(rxn_examples example_files examples/examples.hpp ${lessons})
install(FILES ${lessons} DESTINATION "${CMAKE_INSTALL_DATADIR}/rxnrun/examples")
