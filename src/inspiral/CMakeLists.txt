apsis_stage(inspiral USES Boost::headers SOURCES
  force_model.cpp post_newtonian.cpp table_force.cpp tiles.cpp
  turn.cpp step_control.cpp direct.cpp
  circuit.cpp averaging.cpp curve.cpp flow.cpp slow_solution.cpp error_budget.cpp two_timescale.cpp
  request.cpp notes.cpp evolve.cpp time_unit.cpp output.cpp)
