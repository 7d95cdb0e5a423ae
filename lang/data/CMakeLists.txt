rxn_library(rxn_data cell_values.cpp columns.cpp data_problem.cpp data_table.cpp delimited.cpp petab.cpp
            petab_files.cpp petab_math.cpp time_column.cpp
            USES rxn_exchange rxn_model rxn_support rxn_symbolic
            HIDES dep::yaml)
