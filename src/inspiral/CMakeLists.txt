apsis_stage(inspiral USES Boost::headers SOURCES
  force_model.cpp post_newtonian.cpp table_force.cpp tiles.cpp
  turn.cpp step_control.cpp direct.cpp
  stretch.cpp curve.cpp flow.cpp
  circuit.cpp averaging.cpp slow_solution.cpp error_budget.cpp two_timescale.cpp
  table_losses.cpp terms.cpp mean_equations.cpp mean_leg.cpp mean_response.cpp mean_track.cpp
  mean_motion.cpp complete.cpp
  request.cpp notes.cpp evolve.cpp time_unit.cpp facts.cpp sheets.cpp output.cpp)
