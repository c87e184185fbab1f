apsis_stage(input
  SOURCES duration.cpp numbers.cpp orbit_columns.cpp orbit_list.cpp run_file.cpp text.cpp
          toml_reader.cpp
  USES tomlplusplus::tomlplusplus)
