"""The precedence graph and what follows from it: windows, reductions and lower bounds."""
