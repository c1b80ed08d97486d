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

    def compare(name: str, case: Path, refined: Settings, cells: str, both: Settings) -> None:
        end: Settings = {"Time/End": 1} if timer.small else {}
        common: Settings = {**both, **end, "Output/Formats": "", "Output/Maxima": "false"}
        figures = []
        for settings in (refined, {"Domain/Cells": cells, "Refinement/Levels": 0}):
            result = timer.run(case, {**common, **settings})
            figures.append((result.seconds, result.seconds / result.summary["cell_steps"],
                            crests(result)))
        (seconds, cost, own), (fine_seconds, fine_cost, fine) = figures
        error = max(abs(a / b - 1) for a, b in zip(own, fine) if b > 0)
        rows.append([name, f"`{both['Scheme/Method']}`", seconds, fine_seconds,
                     seconds / fine_seconds, f"{100 * error:.1f}%", cost / fine_cost])

    swell = {"Initial state/Surface": "0.5*exp(-(x^2 + y^2)/100) + 1e-6*cos(x/50)*cos(y/70)"}
    seas: dict[str, Settings] = {"a spreading wave": {}, "the same, with a swell": swell}
    for name, sea in seas.items():
        for method, tolerance in (("hweno", 0.01), ("muscl", 0.005)):
            compare(name, CASES / "verification/spreading_wave.prm",
                    {"Refinement/Tolerance": tolerance}, "512, 512",
                    {**sea, "Scheme/Method": method})
    if timer.data:
        folder = timer.folder / "refinement"
        folder.mkdir()
        (folder / "monai").symlink_to((timer.data / "monai").resolve())
        case = Path(shutil.copy(CASES / "validation/monai.prm", folder))
        for method in ("hweno", "muscl"):
            compare("Monai", case, VALLEY, "392, 244", {"Scheme/Method": method})
    show("Refinement", ["case", "method", "seconds", "uniform", "ratio", "worst crest",
                        "ratio for a cell's step"], rows)
