apsis_stage(grid
  SOURCES record_file.cpp records.cpp kinds.cpp orbit_files.cpp saved_work.cpp lock_file.cpp
          heartbeat.cpp shard.cpp run_folder.cpp grid_run.cpp output_run.cpp
  USES Boost::boost)
