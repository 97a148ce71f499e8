"""Exact back ends: two forms of the model, each written once for CP-SAT and CPMpy."""
