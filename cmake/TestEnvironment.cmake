# Read by CTest before any test. Lets Open MPI 4 and 5 run as root, and run more ranks than there
# are cores without the idle ones spinning.
set(ENV{OMPI_ALLOW_RUN_AS_ROOT} 1)
set(ENV{OMPI_ALLOW_RUN_AS_ROOT_CONFIRM} 1)
set(ENV{OMPI_MCA_rmaps_base_oversubscribe} 1)
set(ENV{OMPI_MCA_hwloc_base_binding_policy} none)
set(ENV{PRTE_MCA_rmaps_default_mapping_policy} :oversubscribe)
set(ENV{PRTE_MCA_hwloc_default_binding_policy} none)
set(ENV{OMPI_MCA_mpi_yield_when_idle} 1)
