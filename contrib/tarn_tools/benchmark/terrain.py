"""Whole runs on terrain."""

import shutil
import subprocess
import time
from functools import partial
from pathlib import Path

from ..runs import CASES, EXECUTABLE, Settings, as_options, read_rows, read_table
from .timer import EVERY_FORMAT, Timer, show


CANYONS = """
subsection Domain
  set Upper corner = 32000, 32000
end
subsection Physics
  set Bed     = 0.02*y + 400*abs(sin(x/2100 + sin(y/1700))) + 60*sin(x/310)*sin(y/270)
  set Manning = 0.04
end
"""


def floods(timer: Timer) -> None:
    """Each method's stepping time on terrain, with maxima."""
    canyons, cells = timer.folder / "canyons.prm", timer.cells(400)
    canyons.write_text(CANYONS)
    grid = {"Domain/Cells": f"{cells}, {cells}", "Time/End": 60 if timer.small else 1200}
    cases: dict[str, tuple[Path, Settings]] = {
        "a release in canyons": (canyons, {
            **grid, "Initial state/Depth": "20*((x - 14000)^2 + (y - 24000)^2 < 1600^2)"}),
        "rain on them": (canyons, {
            **grid, "Initial state/Depth": 0, "Physics/Rain": "50, units=mm/h"})}
    if timer.data:
        folder = timer.folder / "floods"
        folder.mkdir()
        (folder / "malpasset").symlink_to((timer.data / "malpasset").resolve())
        cases["Malpasset at 40 m, to 2,500 s"] = (
            Path(shutil.copy(CASES / "validation/malpasset.prm", folder)),
            {"Domain/Cells": "431, 230", "Time/End": 5 if timer.small else 2500})
    ways = {"`muscl`, single": ("muscl", "single", ""), "`muscl`": ("muscl", "double", ""),
            "`muscl`, `ssprk2`": ("muscl", "double", "ssprk2"), "`hweno`": ("hweno", "double", "")}

    def seconds(case: Path, settings: Settings, way: tuple[str, str, str]) -> float:
        keys = ("Scheme/Method", "Scheme/Precision", "Time/Integrator")
        return timer.run(case, {**settings, **dict(zip(keys, way)), "Output/Formats": "csv",
                                "Output/Maxima": "true"}).seconds

    show("Seconds of stepping on terrain", ["case", *ways], (
        [name, *timer.least({title: partial(seconds, *case, way)
                             for title, way in ways.items()}).values()]
        for name, case in cases.items()))


def small_runs(timer: Timer) -> None:
    """What a study pays beside its steps."""
    roughnesses = [str(n / 1000) for n in range(1, 4 if timer.small else 101)]

    def measure(formats: str) -> tuple[float, float]:
        folder, start = timer.empty_folder(), time.perf_counter()
        # In the user's own environment, as the tests' settings of MPI change its start.
        subprocess.run([str(EXECUTABLE), "study", str(CASES / "verification/thacker.prm"),
                        "--quiet", "--threads=1", f"--output={folder}",
                        f"--vary=Physics/Manning={'|'.join(roughnesses)}",
                        *as_options({"Domain/Cells": "50, 50", "Scheme/Method": "muscl",
                                     "Output/Formats": formats})], check=True)
        return (time.perf_counter() - start,
                sum(float(row["stepping_seconds"]) for row in read_rows(folder / "study.csv")))

    rows = []
    for formats in ("", "csv, vtu"):
        whole, stepping = min(measure(formats) for _ in range(timer.repeats))
        rows.append([formats or "none", whole, stepping, whole / stepping])
    show(f"A study of {len(roughnesses)} runs of 50 x 50 cells",
         ["formats", "seconds in all", "of stepping", "ratio"], rows)


def terrain(timer: Timer) -> None:
    rows = []

    def measure(name: str, case: Path, settings: Settings) -> None:
        end = {"Time/End": 0.5} if timer.small else {}
        copy = Path(shutil.copy(case, timer.folder))
        result, seconds, _ = timer.whole(copy, {"Output/Formats": "csv", **settings, **end})
        rows.append([name, float(result.summary["cells"]), float(result.summary["steps"]),
                     result.nanoseconds, seconds, seconds / result.seconds])

    (timer.folder / "valley.asc").write_bytes(
        subprocess.check_output(["awk", "-f", str(CASES / "quickstart/valley.awk")]))
    measure("the quickstart", CASES / "quickstart/flood.prm", {})
    if timer.data:
        for name in ("monai", "malpasset"):
            (timer.folder / name).symlink_to((timer.data / name).resolve())
        monai, fine = CASES / "validation/monai.prm", {"Output/Gauge interval": 0.01}
        measure("Malpasset", CASES / "validation/malpasset.prm", {})
        measure("Monai, no output", monai, {"Output/Formats": "", "Output/Gauges": "",
                                            "Output/Maxima": "false", "Output/Interval": 0.45})
        measure("Monai, every format, 50 snapshots", monai,
                {"Output/Formats": EVERY_FORMAT, "Output/Interval": 0.45})
        gauges = []
        for precision in ("double", "single"):
            measure(f"Monai, gauges and maxima, {precision}", monai,
                    {**fine, "Scheme/Precision": precision})
            gauges.append(read_table(timer.folder / "run/gauges.csv"))
        gap = max(abs(gauges[0][name] - gauges[1][name]).max()
                  for name in gauges[0] if name.endswith(".surface"))
        print(f"\nMonai's gauges in the two precisions differ by at most {1e3 * gap:.3f} mm.")
    show("Whole runs", ["case", "cells", "steps", "ns for each point and step", "seconds in all",
                        "over those of the steps"], rows)
