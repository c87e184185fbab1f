apsis_stage(job SOURCES job.cpp)
