"""An executor makes runs one after another: a local process, or one on a cluster."""

from typing import Protocol

from ..solving.outcome import Outcome
from .messages import Answer, Question


class Cancelled(Exception):
    """The run was cut short by us, and is no result."""


class ExecutorLost(Exception):
    """A cluster's worker has gone."""


class Executor(Protocol):
    name: str
    is_local: bool

    def ask(self, question: Question[Answer]) -> Answer | Outcome:
        """The answer, or an Outcome that says how the worker failed, hung, crashed or outgrew its limit."""

    def cancel(self) -> None:
        """Make `ask` raise Cancelled, now and from now on. Safe from another thread."""

    def close(self) -> None: ...
