apsis_stage(table
  SOURCES chebyshev_grid.cpp columns.cpp default_table.cpp export.cpp few.cpp grid_surfaces.cpp
          quantity.cpp surface.cpp table.cpp table_file.cpp
  USES Eigen3::Eigen ${CMAKE_DL_LIBS})
