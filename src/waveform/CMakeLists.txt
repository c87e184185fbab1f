apsis_stage(waveform USES Boost::headers pthread SOURCES
  polynomial.cpp blocks.cpp sky.cpp emitter.cpp geodesic.cpp segments.cpp selection.cpp
  time_sum.cpp tone.cpp frequency_sum.cpp signal.cpp waveform.cpp
  memory.cpp sheet.cpp recording.cpp)
# The solver's field h5 and the namespace of HDF5 files cannot share a unit.
set_source_files_properties(geodesic.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
