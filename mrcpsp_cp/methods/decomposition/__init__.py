"""Toffolo and others' decomposition into windows."""
