"""Instances that are made from other instances."""
