# The apsis program.
