"""`solve`, and one module or small package for each method."""
