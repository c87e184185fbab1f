apsis_stage(table
  SOURCES actions.cpp amplitude_surfaces.cpp balance.cpp chebyshev_grid.cpp columns.cpp
          default_table.cpp export.cpp few.cpp grid_nodes.cpp grid_surfaces.cpp post_adiabatic.cpp
          quantity.cpp resonance.cpp row.cpp strain.cpp surface.cpp table.cpp table_file.cpp
  USES Boost::headers Eigen3::Eigen ${CMAKE_DL_LIBS})
