"""Run a case in a fresh process, so that its peak memory is its own."""

import atexit
import runpy
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from multiprocessing import get_context
from pathlib import Path
from time import process_time
from typing import Any

REPEATS = 10
ENOUGH_SECONDS = 1  # after which a slow case is not repeated


@dataclass(frozen=True)
class Run:
    answer: Any
    seconds: float  # of processor time, in the best of the repeats
    peak: float  # resident MB, with the interpreter and the data
    before: float = 0  # the same before the case began

    @property
    def added(self) -> float:
        """The memory that the case took. The interpreter's own would flatter a ratio."""
        return self.peak - self.before


def measure(function: Callable[..., Any], *arguments: Any) -> Run:
    with ProcessPoolExecutor(1, get_context("spawn")) as worker:
        return worker.submit(_measure_here, function, arguments).result()


def in_turns(*calls: Callable[[], Run]) -> list[Run]:
    """Each call's best of two turns, so that a busy spell does not distort a close ratio."""
    turns = [[call() for call in calls] for _ in range(2)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*turns, strict=True)]


def measure_command(*arguments: str, folder: str | None = None) -> Run:
    """Time ``python -m npi_core``, run in ``folder``. The answer is its standard output."""
    command = [sys.executable, "-m", "benchmarks.measure", *arguments]

    def run() -> Run:
        done = subprocess.run(
            command, capture_output=True, encoding="utf-8", check=False, cwd=folder
        )
        if done.returncode:
            raise SystemExit(f"npi {' '.join(arguments)} failed:\n{done.stderr}")
        return Run(done.stdout, *map(float, done.stderr.split()[-2:]))

    return _best(run)


def _measure_here(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Run:
    def run() -> Run:
        before, start = _peak(), process_time()
        answer = function(*arguments)
        return Run(answer, process_time() - start, _peak(), before)

    return _best(run)


def _best(run: Callable[[], Run]) -> Run:
    """The first run, with the quickest run's time."""
    runs = [run()]
    while len(runs) < REPEATS and sum(each.seconds for each in runs) < ENOUGH_SECONDS:
        runs.append(run())
    return replace(runs[0], seconds=min(each.seconds for each in runs))


def _peak() -> float:
    if sys.platform == "win32":
        import psutil  # which ipykernel brings

        return psutil.Process().memory_info().peak_wset / 1e6
    if sys.platform == "linux":  # where getrusage would include the parent's peak
        status = Path("/proc/self/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


if __name__ == "__main__":  # the command line, with its time and peak memory at the end of stderr
    atexit.register(lambda: print(process_time(), _peak(), file=sys.stderr))
    runpy.run_module("npi_core", run_name="__main__")
