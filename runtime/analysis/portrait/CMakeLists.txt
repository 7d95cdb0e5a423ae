rxn_library(rxn_portrait HOT basins.cpp contours.cpp orbits.cpp phase_line.cpp phase_portrait.cpp
            picture_request.cpp planar_flow.cpp plane.cpp plane_function.cpp plane_view.cpp random_sample.cpp
            section_view.cpp space_view.cpp time_course.cpp vector_field.cpp
            USES rxn_algebra rxn_cycles rxn_data rxn_exchange rxn_geometry rxn_kernel rxn_lanes rxn_model rxn_simulate rxn_stochastic
            rxn_study rxn_symbolic)
