apsis_stage(puncture SOURCES local_series.cpp local_frame.cpp singular_field.cpp puncture.cpp
            USES Boost::headers)
