"""Executors on a Dask cluster. Each Dask worker keeps a pool of our workers, and gets files as bytes."""

import logging
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError, MeasurementError
from ..solving.outcome import Outcome
from .executor import Cancelled, Executor, ExecutorLost
from .messages import (
    AboutModel,
    Answer,
    Imports,
    Judged,
    Logged,
    Phase,
    Question,
    read_question,
    read_reply,
    write_question,
    write_reply,
)
from .pool import WorkerPool

_WAIT = 15  # seconds for the scheduler to answer, and for its first worker
_open_pools: dict[str, tuple[WorkerPool, tempfile.TemporaryDirectory[str]]] = {}  # on a Dask worker, by token


def _call_here(token: str, client: str, limit: float | None, line: bytes, content: bytes | None) -> bytes | None:
    """Runs on the Dask worker. Returns None if the executor was closed meanwhile."""
    if token not in _open_pools:
        _open_pools[token] = WorkerPool(limit), tempfile.TemporaryDirectory()
        _close_when_gone(token, client)
    pool, folder = _open_pools[token]
    question = read_question(line)
    if isinstance(question, AboutModel) and question.instance.path:
        path = Path(folder.name, "model")
        if content is not None:
            path.write_bytes(content)
        question = replace(question, instance=replace(question.instance, path=str(path)))
    try:
        return write_reply(pool.ask(question))
    except Cancelled:
        return None


def _close_here(token: str) -> None:
    if token in _open_pools:
        pool, folder = _open_pools.pop(token)
        pool.cancel()
        pool.close()
        folder.cleanup()


def _is_connected(client: str, dask_scheduler: Any) -> bool:
    return client in dask_scheduler.clients


def _close_when_gone(token: str, client: str) -> None:
    """A client that is killed cannot say goodbye, so ask the scheduler about it every few seconds."""
    import threading
    import time

    import distributed

    address = distributed.get_worker().scheduler.address

    def watch() -> None:
        with suppress(Exception), distributed.Client(address, set_as_default=False) as own:
            while token in _open_pools and own.run_on_scheduler(_is_connected, client):
                time.sleep(2)
        _close_here(token)

    threading.Thread(target=watch, daemon=True).start()


class _RemoteExecutor:
    is_local = False

    def __init__(self, client: Any, address: str, memory_limit: float | None) -> None:
        self.client, self.name, self.memory_limit = client, address, memory_limit
        self.token, self.sent, self.cancelled = uuid.uuid4().hex, "", False

    def ask(self, question: Question[Answer]) -> Answer | Outcome:
        content = None
        if isinstance(question, AboutModel) and question.instance.path and question.instance.sha256 != self.sent:
            content, self.sent = Path(question.instance.path).read_bytes(), question.instance.sha256
        reply = read_reply(self._exchange(write_question(question), content), question)
        assert not isinstance(reply, Phase | Imports | Logged | Judged)  # those stay on the Dask worker
        return reply

    def _exchange(self, line: bytes, content: bytes | None) -> bytes:
        arguments = self.token, self.client.id, self.memory_limit, line, content
        future = self.client.submit(_call_here, *arguments, workers=[self.name], pure=False)
        try:
            while not self.cancelled:
                try:
                    if (answer := future.result(timeout=0.5)) is None:
                        raise ExecutorLost
                    return answer
                except TimeoutError:  # a task pinned to a dead worker would wait for ever
                    if self.name not in self.client.nthreads():
                        raise ExecutorLost from None
        except ExecutorLost:
            future.cancel()
            raise
        except Exception as error:
            if type(error).__name__ == "KilledWorker":
                raise ExecutorLost from None
            raise MeasurementError(
                f"the cluster failed on {self.name} ({type(error).__name__}: {error}). The scheduler and "
                "the workers need netlib-lf installed; the same command resumes"
            ) from None
        raise Cancelled

    def cancel(self) -> None:
        self.cancelled = True

    def close(self) -> None:
        with suppress(Exception):  # the worker may be gone
            if self.name in self.client.nthreads():
                self.client.run(_close_here, self.token, workers=[self.name])


@contextmanager
def cluster_executors(address: str, memory_limit: float | None) -> Iterator[list[Executor]]:
    """One executor for each worker that the scheduler has now."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: install the extra, with pip install ".[cluster]"') from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we report its failures ourselves
    try:
        client = distributed.Client(address, timeout=_WAIT / 3, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT)
        except TimeoutError:
            raise MeasurementError(f"the scheduler at {address} has no workers") from None
        yield [_RemoteExecutor(client, worker, memory_limit) for worker in sorted(client.nthreads())]
