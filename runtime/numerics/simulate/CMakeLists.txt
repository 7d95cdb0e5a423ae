rxn_library(rxn_simulate HOT cycle_check.cpp delay_detector.cpp depletion_detector.cpp divergence_detector.cpp end_time.cpp envelope.cpp
            error_scale.cpp events.cpp explicit_stepper.cpp extinction_detector.cpp floor_plan.cpp forcing.cpp
            iterative_solver.cpp linear_solver.cpp method_control.cpp newton_matrix.cpp overshoot_detector.cpp
            period.cpp pole_detector.cpp positivity_projection.cpp pulse_detector.cpp run.cpp run_state.cpp sampler.cpp
            sensitive_columns.cpp sensitivities.cpp stagnation.cpp step_bounds.cpp stepper.cpp stiff_stepper.cpp
            stiffness.cpp sundials.cpp switch_finder.cpp trajectory.cpp 
            drift_detector.cpp pace.cpp projector.cpp requirement_detector.cpp settling.cpp
            USES rxn_kernel rxn_model rxn_support rxn_symbolic
            HIDES dep::odeint dep::cvode dep::klu)
