"""Run batches here, on threads, in other processes or on a Dask cluster."""

import os
import signal
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import islice
from threading import Event, RLock, Thread
from typing import Any

import loky
import psutil
from tqdm import tqdm

from ug_mesa.errors import InputError
from ug_mesa.rules.jit import Array
from ug_mesa.sweeps.batches import Batch, Rows, batches, run_batch
from ug_mesa.sweeps.study import Study

# Agent-rounds in a batch: some hundredths of a second here, and some tenths on a cluster.
LOCAL_WORK, CLUSTER_WORK = 2_000_000, 10_000_000
AGENTS_AT_ONCE = 20_000_000  # caps the default number of workers, for memory's sake


def run_missing(study: Study, done: Array, client: Any) -> Generator[Rows, None, None]:
    """The rows of the runs that are not `done`, in the study's order. Closing it stops the work."""
    if client is not None:
        return _on_cluster(study, done, client)
    roomy = max(1, AGENTS_AT_ONCE // (study.most_agents * (10 if study.runner.uses_mesa else 1)))
    workers = min(study.options.workers or min(loky.cpu_count(), roomy), study.runs)
    todo = batches(study, done, LOCAL_WORK, workers)
    if workers == 1:
        return (run_batch(batch) for batch in todo)
    holds_gil = study.runner.uses_mesa or "ode" in study.axes.get("dynamics", ())
    return _in_processes(todo, workers) if holds_gil else _on_threads(todo, workers)


def connect(address: str) -> Any:
    """A client of the Dask scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: install it with pip install ".[cluster]"'
        ) from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None


def _on_threads(todo: Iterator[Batch], workers: int) -> Generator[Rows, None, None]:
    stopped = Event()

    def check(_: int) -> None:
        if stopped.is_set():
            raise CancelledError

    with ThreadPoolExecutor(workers) as pool:
        try:
            yield from _in_order(
                partial(pool.submit, partial(run_batch, report=check)), todo, lambda: workers
            )
        finally:
            stopped.set()


def _in_processes(todo: Iterator[Batch], workers: int) -> Generator[Rows, None, None]:
    # Unlike batch_run's own pool, loky's needs no main guard and takes a notebook's classes.
    pool = loky.get_reusable_executor(workers, initializer=_serve, initargs=(os.getpid(),))
    try:
        yield from _in_order(partial(pool.submit, run_batch), todo, lambda: workers)
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise


def _serve(parent: int) -> None:
    """Make a worker process leave Ctrl-C to its parent, and not outlive one that is killed."""

    def watch() -> None:
        while psutil.pid_exists(parent):
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tqdm.set_lock(RLock())  # batch_run's bar would take a semaphore, which a kill would leak
    Thread(target=watch, daemon=True).start()


def _on_cluster(study: Study, done: Array, client: Any) -> Generator[Rows, None, None]:
    def threads() -> int:  # asked anew, as workers come and go
        return max(1, sum(client.nthreads().values()))

    pool = client.get_executor(pure=False)
    todo = batches(study, done, CLUSTER_WORK, threads())
    try:
        yield from _in_order(partial(pool.submit, run_batch), todo, threads)
    finally:
        pool.shutdown(wait=False)


def _in_order(
    submit: Callable[[Batch], Future[Rows]], todo: Iterator[Batch], workers: Callable[[], int]
) -> Iterator[Rows]:
    """Keep a few batches ahead of each worker, and no more, so that memory stays level."""
    pending: deque[Future[Rows]] = deque()
    while True:
        room = 4 * workers() - len(pending)
        pending.extend(submit(batch) for batch in islice(todo, max(room, 0)))
        if not pending:
            return
        wait([pending[0]], timeout=0.5)  # Windows cannot interrupt an endless wait
        while pending and pending[0].done():
            yield pending.popleft().result()
