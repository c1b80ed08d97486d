"""Whole runs on terrain."""

import shutil
import subprocess
from pathlib import Path

from ..runs import CASES, Settings, read_table
from .timer import EVERY_FORMAT, Timer, show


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
