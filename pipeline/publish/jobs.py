"""Runs the jobs that draw documents, here or in worker processes. The bytes are the same either way."""

import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from threading import Thread
from time import monotonic
from typing import Any, NamedTuple

from pipeline.basics.codes import Error
from pipeline.basics.findings import blocked
from pipeline.basics.memory import collect_recent, collect_seldom

_MOST_WORKERS = 8
_JOBS_PER_WORKER = 16  # More than a company has, so that no worker waits on another's slowest document.
_WAKE_SECONDS = 0.25  # On Windows, Ctrl-C does not end a wait.
# Windows can only spawn, and forking a process that has Arrow's threads is unsafe anywhere.
_SPAWN = multiprocessing.get_context("spawn")
_WORKER_DIED = (
    "El sistema terminó uno de los procesos que componen los avisos, casi siempre por falta de memoria."
    " Cierre otros programas y repita la orden con --workers 1."
)


class Limit(NamedTuple):
    """A job may run for `seconds`. After that it is stopped, and `failure` is raised."""

    seconds: float
    failure: Exception


class Job(NamedTuple):
    """A job draws the document at `path` by calling `render(*arguments)`."""

    path: str
    render: Callable[..., Any]
    arguments: tuple[Any, ...]
    limit: Limit | None = None
    stays: bool = False
    """If true, the job runs in the main process, unless it has a limit."""

    def run(self) -> Any:
        collect_recent()
        return self.render(*self.arguments)


def default_workers() -> int:
    return min(_MOST_WORKERS, os.cpu_count() or 1)


def run_here(jobs: Iterable[Job]) -> Iterator[tuple[str, Any]]:
    """Yields each job's path and result. Limits are ignored, because only another process can be stopped."""
    return ((job.path, job.run()) for job in jobs)


def run_in_workers(jobs: Iterable[Job], workers: int) -> Iterator[tuple[str, Any]]:
    """Yields each job's path and result. Jobs are taken a few at a time, so that memory stays bounded."""
    pending: deque[tuple[str, Future[Any], Limit | None]] = deque()
    with _pool(workers) as pool:
        for job in jobs:
            if job.stays and not job.limit:
                yield job.path, job.run()
                continue
            pending.append((job.path, pool.submit(job.run), job.limit))
            collect_recent()
            while len(pending) > _JOBS_PER_WORKER * workers:
                yield _finished(*pending.popleft())
        yield from (_finished(*item) for item in pending)


def _finished(path: str, future: Future[Any], limit: Limit | None) -> tuple[str, Any]:
    """Waits for a job, and returns its path and result. Its time counts from now, not from its queueing."""
    start = monotonic()
    while not wait([future], _WAKE_SECONDS).done:
        if limit and monotonic() - start > limit.seconds:
            raise limit.failure
    return path, future.result()


@contextmanager
def _pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    """Yields a pool of processes, and kills them if the block fails."""
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(workers, _SPAWN, _start_worker) as pool:
        try:
            yield pool
        except BrokenExecutor:
            raise blocked(Error.WORKER_DIED, _WORKER_DIED) from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()  # Its job is no longer wanted, and may never end.
            raise


def call_in_new_process(function: Callable[[], Any]) -> Any:
    """Returns or raises what `function` does, from a process that then ends and so frees all its memory.

    A pool will not do: workers call this too, and a killed worker would leak the pool's semaphores.
    """
    receiver, sender = _SPAWN.Pipe(duplex=False)
    process = _SPAWN.Process(target=_send_outcome, args=(function, sender))
    with sender:
        process.start()
    try:
        while not receiver.poll(_WAKE_SECONDS):
            pass
        outcome = receiver.recv()
    except (EOFError, OSError):
        raise blocked(Error.WORKER_DIED, _WORKER_DIED) from None
    finally:
        process.kill()
        process.join()
        receiver.close()
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _send_outcome(function: Callable[[], Any], sender: Any) -> None:
    _start_worker()
    try:
        outcome = function()
    except Exception as error:
        outcome = error
    sender.send(outcome)


def _start_worker() -> None:
    def end_with_the_parent() -> None:
        """Ends this process when its parent ends, or a killed run would leave it waiting forever."""
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and is the run's to answer.
    collect_seldom()
    Thread(target=end_with_the_parent, daemon=True).start()
