"""How long work tells of its progress. report/progress.py has the ways of showing it."""

from collections.abc import Callable

Progress = Callable[[int, int, str], None]  # how many are done, how many there are, and what is running
