"""Adapters for solvers that others wrote, one file each.

Open library.py first for those that are Python packages, and program.py for those that are programs.
"""
