rxn_library(rxn_simulate HOT cycle_check.cpp divergence.cpp end_time.cpp envelope.cpp error_scale.cpp events.cpp
            explicit_stepper.cpp floor_plan.cpp forcing.cpp iterative_solver.cpp linear_solver.cpp newton_matrix.cpp
            period.cpp pole_finder.cpp pulse_finder.cpp run.cpp sampler.cpp
            step_bounds.cpp stiff_stepper.cpp stiffness.cpp sundials.cpp switch_finder.cpp trajectory.cpp
            USES rxn_kernel HIDES dep::odeint dep::cvode dep::klu)
