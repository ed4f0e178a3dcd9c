"""The classical methods, each a rule for choosing pivots on the one `Tableau`."""
