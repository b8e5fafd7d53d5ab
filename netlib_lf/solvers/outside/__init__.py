"""Adapters for solvers that others wrote."""
