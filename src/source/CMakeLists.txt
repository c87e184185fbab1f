apsis_stage(source SOURCES effective_source.cpp heaviside.cpp point_source.cpp
            puncture_spectrum.cpp smooth_steps.cpp worldtube.cpp)
