"""The formats of the public benchmarks, of their bounds and of their solutions."""
