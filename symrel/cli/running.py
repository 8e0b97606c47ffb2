"""Running a command's work under the limits, with progress, and delivering what it made."""

import mmap
import os
import struct
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import click

from symrel import progress
from symrel.errors import ModelWarning, SymrelError
from symrel.files import write_whole
from symrel.isolation import Job, Overrun, run_all

QUIET_SECONDS = 2
_ADVICE = (
    "It would help to give some parameters values (--free NAME in place of --symbolic), to leave out"
    " --expand, or to ask `eval` for numbers; --time-limit and --memory-limit raise the limits."
)


@dataclass
class Outcome:
    """`remarks` go to standard error. Files are written only once the work has succeeded."""

    text: str = ""
    status: int = 0
    files: dict[str, str | bytes] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


class _Meter:
    """The worker's progress, in memory that the parent shares."""

    LAYOUT = struct.Struct("qq80s")

    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, self.LAYOUT.size)
        self._next_line, self._drawn = float(QUIET_SECONDS), False

    def record(self, stage: str, done: int, total: int) -> None:
        self.LAYOUT.pack_into(self._memory, 0, min(done, 2**62), min(total, 2**62), stage.encode())

    def show(self, seconds: float) -> None:
        terminal = sys.stderr.isatty()
        if seconds < (QUIET_SECONDS if terminal else self._next_line):
            return
        done, total, stage = self.LAYOUT.unpack_from(self._memory)
        name = stage.rstrip(b"\0").decode(errors="ignore") or "working"
        line = f"{name}{f' {done:,}/{total:,}' if total else ''} ({seconds:.0f} s)"
        sys.stderr.write(f"\r\x1b[K{line}" if terminal else f"{line}\n")
        sys.stderr.flush()
        self._next_line, self._drawn = seconds + 15, terminal

    def clear(self) -> None:
        if self._drawn:
            sys.stderr.write("\r\x1b[K")


def _attempts(work: Callable[[], Outcome], meter: _Meter) -> Iterator[Outcome]:
    progress.listen(meter.record)
    sys.set_int_max_str_digits(0)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ModelWarning)
        try:
            outcome = work()
        except SymrelError as error:
            outcome = Outcome(status=error.exit_status, remarks=[f"error: {error}"])
    said = dict.fromkeys(
        f"warning: {warning.message}" for warning in caught if warning.category is ModelWarning
    )
    outcome.remarks[:0] = said
    yield outcome


def run(work: Callable[[], Outcome], seconds: float, megabytes: float) -> int:
    """Returns the exit status. A limit of 0 is none."""
    meter = _Meter()

    def tick(jobs: list[Job[Outcome]]) -> None:
        meter.show(jobs[0].elapsed)

    try:
        [job] = run_all([lambda: _attempts(work, meter)], 1, seconds or float("inf"), megabytes, tick)
    except KeyboardInterrupt:
        meter.clear()
        click.echo("interrupted", err=True)
        return 130
    meter.clear()
    return _deliver(job.last or _failure(job.error))


def _failure(error: BaseException | None) -> Outcome:
    if isinstance(error, SymrelError):
        return Outcome(
            status=error.exit_status,
            remarks=[f"error: {error}." + f" {_ADVICE}" * isinstance(error, Overrun)],
        )
    fault = str(error) if os.environ.get("SYMREL_DEBUG") else str(error).strip().splitlines()[-1]
    advice = "This is a fault in symrel and not in your input; SYMREL_DEBUG=1 shows where."
    return Outcome(status=3, remarks=[f"internal error: {fault}", advice])


def _deliver(outcome: Outcome) -> int:
    try:
        for path, content in outcome.files.items():
            write_whole(path, content)
    except SymrelError as error:
        outcome = _failure(error)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    if outcome.text:
        click.echo(outcome.text.removesuffix("\n"))
    for remark in outcome.remarks:
        click.echo(remark, err=True)
    return outcome.status
