apsis_test(waveform SOURCES sums_test.cpp waveform_test.cpp)
apsis_pytest(waveform_command .)
