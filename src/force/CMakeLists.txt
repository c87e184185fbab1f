apsis_stage(force SOURCES block_result.cpp compute.cpp flux.cpp frequency_range.cpp job.cpp
            mode_sum.cpp multipole_solver.cpp particle_force.cpp particle_sum.cpp
            plan.cpp reduction.cpp resampling.cpp residual_field.cpp
            retarded_batch.cpp settings.cpp special_modes.cpp worker.cpp USES Boost::headers)
