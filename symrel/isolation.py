"""Running work in a child process, which can be stopped even while FLINT holds the interpreter."""

import ctypes
import multiprocessing
import os
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Generic, TypeVar

from symrel.errors import LimitError, SymrelError

Item = TypeVar("Item")
POLL_SECONDS = 0.1
_UNWATCHED_SECONDS = 0.5  # so that a quick job does not wait for psutil to load
_SET_PARENT_DEATH_SIGNAL = 1  # Linux's prctl option


class Overrun(LimitError):
    """The work passed its limit of time or memory."""


class Job(Generic[Item]):
    """Runs `work` and keeps the `last` item that it yields, or the `error` that ended it.

    Where the system cannot fork, the work runs at once and without limits.
    """

    def __init__(
        self, work: Callable[[], Iterable[Item]], seconds: float | None, megabytes: float | None
    ) -> None:
        self.last: Item | None = None
        self.error: BaseException | None = None
        self.done = False
        self._seconds, self._megabytes, self._started = seconds, megabytes, time.monotonic()
        if not hasattr(os, "fork") or not (seconds or megabytes):
            for message in _messages(work):
                self._take(*message)
            return
        self.pipe, sender = multiprocessing.Pipe(duplex=False)
        self._process = multiprocessing.get_context("fork").Process(target=_serve, args=(work, sender))
        self._process.start()
        sender.close()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def _take(self, kind: str, content: object) -> None:
        if kind == "item":
            self.last = content  # type: ignore[assignment]
        else:
            self.done, self.error = True, content if isinstance(content, BaseException) else None

    def update(self) -> None:
        """Take what has arrived, and enforce the limits."""
        try:
            while not self.done and self.pipe.poll():
                self._take(*self.pipe.recv())
        except (EOFError, OSError):
            self._take(
                "end", Overrun("the computation was ended by the system, most likely for lack of memory")
            )
        if not self.done and self._seconds and self.elapsed > self._seconds:
            self._take("end", Overrun(f"the time limit of {self._seconds:g} s has passed"))
        if (
            not self.done
            and self._megabytes
            and self.elapsed > _UNWATCHED_SECONDS
            and self._memory() > self._megabytes
        ):
            self._take("end", Overrun(f"the memory limit of {self._megabytes:g} MB has passed"))
        if self.done:
            self.stop(descendants=isinstance(self.error, Overrun))

    def _memory(self) -> float:
        import psutil

        with suppress(psutil.Error):
            return psutil.Process(self._process.pid).memory_info().rss / 2**20
        return 0

    def stop(self, descendants: bool = True) -> None:
        if not hasattr(self, "_process") or self.pipe.closed:
            return
        if descendants:
            import psutil

            with suppress(psutil.Error):
                for child in psutil.Process(self._process.pid).children(recursive=True):
                    child.kill()
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _messages(work: Callable[[], Iterable[object]]) -> Iterator[tuple[str, object]]:
    try:
        for item in work():
            yield "item", item
    except SymrelError as error:
        yield "end", error
    except RecursionError:
        yield "end", LimitError("the model or a formula nests more deeply than the limit of the interpreter")
    except MemoryError:
        yield "end", Overrun("the machine is out of memory")
    except Exception:
        yield "end", RuntimeError(traceback.format_exc())
    else:
        yield "end", None


def _serve(work: Callable[[], Iterable[object]], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C does
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    for message in _messages(work):
        pipe.send(message)


def run_all(
    works: Sequence[Callable[[], Iterable[Item]]],
    at_once: int,
    seconds: float | None,
    megabytes: float | None,
    tick: Callable[[list[Job[Item]]], None],
) -> list[Job[Item]]:
    """Run every work under the limits, calling `tick` now and then with the jobs begun so far."""
    jobs: list[Job[Item]] = []
    try:
        while len(jobs) < len(works) or not all(job.done for job in jobs):
            while len(jobs) < len(works) and sum(not job.done for job in jobs) < at_once:
                jobs.append(Job(works[len(jobs)], seconds, megabytes))
            if running := [job for job in jobs if not job.done]:
                wait([job.pipe for job in running], POLL_SECONDS)
            for job in running:
                job.update()
            tick(jobs)
    finally:
        for job in jobs:
            job.stop()
    return jobs
