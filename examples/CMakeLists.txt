set(lessons exponential logistic allee harvest budworm hutchinson two_islands lotka_plain rabbits_foxes rabbits_foxes_cookbook
    lynx_hare competition grassy_island enrichment rock_paper_scissors epidemic endemic seasons dosing enzyme toggle_switch brusselator
    stirred_tank oregonator repressilator food_chain)
list(TRANSFORM lessons APPEND .rxn)

rxn_library(rxn_examples USES rxn_stdlib)
rxn_embed(rxn_examples example_files examples/examples.hpp ${lessons})
rxn_embed(rxn_examples example_tables examples/examples.hpp lynx_hare.csv)
install(FILES ${lessons} lynx_hare.csv DESTINATION "${CMAKE_INSTALL_DATADIR}/rxnrun/examples")
