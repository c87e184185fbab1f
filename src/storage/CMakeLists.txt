apsis_stage(storage SOURCES common.cpp field_file.cpp hdf5.cpp pending_file.cpp result_file.cpp
                    second_order_file.cpp source_file.cpp
            USES HDF5::HDF5 apsis_mpi)  # a parallel HDF5 includes mpi.h
