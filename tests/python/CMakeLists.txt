apsis_pytest(python .)
