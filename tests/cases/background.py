"""Runs that a test stops."""

import os
import signal
import subprocess
from contextlib import contextmanager, suppress

from tarn_tools.runs import EXECUTABLE, MPI_ENVIRONMENT, as_options


@contextmanager
def started(case, settings, *words, ranks=1, program=EXECUTABLE):
    """A run in the background, which has begun to write."""
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    with subprocess.Popen([*launcher, program, case, "--threads=1", *words,
                           *as_options(settings)],
                          env={**os.environ, **MPI_ENVIRONMENT}, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        first = process.stdout.readline()
        children = subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True).stdout
        process.ranks = list(map(int, children.split())) if launcher else [process.pid]
        try:
            assert " cells, " in first, first
            yield process
        finally:
            for rank in [*process.ranks, process.pid] if process.poll() is None else []:
                with suppress(ProcessLookupError):
                    os.kill(rank, signal.SIGKILL)
            process.stdout.read()
