"""The compiled parts, a file for each kind of rule. `fitting` brings them together."""
