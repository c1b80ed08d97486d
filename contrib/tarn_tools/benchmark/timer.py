"""What the parts of the benchmark share."""

import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable, Mapping, Optional, Sequence

from ..runs import CASES, EXECUTABLE, Result, Settings, as_options, run

SMOOTH = CASES / "paper" / "accuracy_2d.prm"
EVERY_FORMAT = "csv, vtu, netcdf, geotiff, report"


def smooth_steps(cells: int, steps: int) -> dict[str, object]:
    """The settings for about that many steps of the accuracy test."""
    return {"Domain/Cells": f"{cells}, {cells}", "Output/Formats": "", "Time/CFL": 0.6,
            "Time/Integrator": "ssprk3", "Time/End": 0.026 * steps / cells}


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n## {title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, float) and cell < 1000 else
                 f"{cell:,.0f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)


@dataclass
class Timer:
    folder: Path
    repeats: int
    small: bool
    data: Optional[Path]

    def cells(self, wanted: int) -> int:
        return wanted // 8 if self.small else wanted

    def empty_folder(self) -> Path:
        shutil.rmtree(self.folder / "run", ignore_errors=True)
        return self.folder / "run"

    def run(self, case: Path, settings: Settings, ranks: int = 1, simd: str = "",
            threads: int = 1) -> Result:
        return run(case, self.empty_folder(), settings, ranks, simd, threads)

    def whole(self, case: Path, settings: Settings) -> tuple[Result, float, int]:
        """A run on one core, the seconds of its process, and its greatest memory in bytes."""
        folder, start, usage = self.empty_folder(), time.perf_counter(), self.folder / "usage"
        # A direct child would inherit this script's own greatest memory.
        subprocess.run(["time", "--format=%M", f"--output={usage}", str(EXECUTABLE), str(case),
                        "--quiet", "--threads=1", f"--output={folder}", *as_options(settings)],
                       check=True)
        return Result(folder), time.perf_counter() - start, 1024 * int(usage.read_text())

    def least(self, trials: Mapping[str, Callable[[], float]]) -> dict[str, float]:
        """Taking turns spreads the machine's moods over all of them."""
        rounds = [{name: trial() for name, trial in trials.items()} for _ in range(self.repeats)]
        return {name: min(values[name] for values in rounds) for name in trials}
