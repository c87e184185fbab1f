apsis_stage(parallel
  SOURCES crew.cpp dispatcher.cpp rank.cpp network.cpp session.cpp stop_signals.cpp
  USES MPI::MPI_CXX)
