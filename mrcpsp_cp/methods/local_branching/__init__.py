"""Fernandes and de Souza's local branching."""
