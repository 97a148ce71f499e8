"""`hybrid`, `exact` and `annealing` for a plan with skills."""
