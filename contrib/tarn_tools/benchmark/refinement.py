"""Refined runs beside the uniform ones that they stand for."""

import shutil
from pathlib import Path

from ..runs import CASES, Result, Settings
from .timer import Timer, show

VALLEY = {"Domain/Cells": "98, 61", "Refinement/Levels": 2,
          "Refinement/Least level": "2*(x > 4.4 && y > 1.1 && y < 2.4)"}


def crests(result: Result) -> list[float]:
    return [float(values.max()) for name, values in result.table("gauges").items()
            if name.endswith(".surface")]


def refinement(timer: Timer) -> None:
    rows = []

    def compare(name: str, case: Path, refined: Settings, cells: str, method: str) -> None:
        common = {"Scheme/Method": method, "Output/Formats": "", "Output/Maxima": "false",
                  **({"Time/End": 1} if timer.small else {})}
        figures = []
        for settings in (refined, {"Domain/Cells": cells, "Refinement/Levels": 0}):
            result = timer.run(case, {**common, **settings})
            figures.append((result.seconds, result.seconds / result.summary["cell_steps"],
                            crests(result)))
        (seconds, cost, own), (fine_seconds, fine_cost, fine) = figures
        error = max(abs(a / b - 1) for a, b in zip(own, fine) if b > 0)
        rows.append([name, f"`{method}`", seconds, fine_seconds, seconds / fine_seconds,
                     f"{100 * error:.1f}%", cost / fine_cost])

    for method in ("hweno", "muscl"):
        compare("a spreading wave", CASES / "verification/spreading_wave.prm", {}, "512, 512",
                method)
    if timer.data:
        folder = timer.folder / "refinement"
        folder.mkdir()
        (folder / "monai").symlink_to((timer.data / "monai").resolve())
        case = Path(shutil.copy(CASES / "validation/monai.prm", folder))
        for method in ("hweno", "muscl"):
            compare("Monai", case, VALLEY, "392, 244", method)
    show("Refinement", ["case", "method", "seconds", "uniform", "ratio", "worst crest",
                        "ratio for a cell's step"], rows)
