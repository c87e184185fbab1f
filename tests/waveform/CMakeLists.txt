apsis_test(waveform SOURCES sums_test.cpp waveform_test.cpp)
