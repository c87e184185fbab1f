apsis_stage(table
  SOURCES balance.cpp chebyshev_grid.cpp columns.cpp default_table.cpp export.cpp few.cpp
          grid_surfaces.cpp quantity.cpp resonance.cpp surface.cpp table.cpp table_file.cpp
  USES Boost::headers Eigen3::Eigen ${CMAKE_DL_LIBS})
