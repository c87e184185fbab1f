if(APSIS_MPI)
  set(link SOURCES mpi_link.cpp USES apsis_mpi)
else()
  set(link SOURCES no_link.cpp)
endif()
apsis_stage(parallel
  SOURCES crew.cpp dispatcher.cpp message.cpp rank.cpp network.cpp session.cpp stop_signals.cpp
  ${link})
