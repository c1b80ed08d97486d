"""Levees and weirs."""

import math

import numpy as np

from ..runs import Result, Table, run
from .bench import Bench

HEAD, COEFFICIENT, SIDE, SECONDS = 0.5, 1.7, 100, 100
# HEC-RAS passes no momentum over a weir, so its water backs up where the overflow begins.
UPPER_ENDS = ("right_200", "left_300")


def tank(angle: float, cells: int, head: float = HEAD) -> dict[str, object]:
    """A deep square tank, halved by a weir at that angle to the y axis. Its west is full."""
    slope = math.tan(math.radians(angle))
    return {"Domain/Lower corner": "-50, -50", "Domain/Upper corner": "50, 50",
            "Domain/Cells": f"{cells}, {cells}", "Physics/Bed": -20,
            "Initial state/Surface": f"x < 0.01 + {slope}*y ? {head} : -20",
            "Structures/Levees":
                f"weir: {0.01 - 60 * slope}, -60, {0.01 + 60 * slope}, 60, crest=0",
            "Time/End": SECONDS}


def share_of_the_law(result: Result, angle: float) -> float:
    """The coefficient that the tank's fall implies, by A dH/dt = -C L H^1.5, over the given one."""
    final = result.table()
    is_west = final["x"] < 0.01 + math.tan(math.radians(angle)) * final["y"]
    area, length = SIDE**2 * is_west.mean(), SIDE / math.cos(math.radians(angle))
    head = final["surface"][is_west].mean()
    return float(2 * area * (head**-0.5 - HEAD**-0.5) / (length * SECONDS) / COEFFICIENT)


def weirs(bench: Bench) -> None:
    case = bench.folder / "runs" / "tank" / "tank.prm"
    case.parent.mkdir(parents=True, exist_ok=True)
    case.write_text("subsection Output\n  set Formats = csv\nend\n")
    rows = []
    for method in ("hweno", "muscl"):
        for cells in (20, 40):
            rows.append([method, str(cells)])
            for angle in (0, 30, 45):
                result = run(case, case.with_name(f"{method}_{cells}_{angle}"),
                             {**tank(angle, cells), "Scheme/Method": method})
                error = 100 * (share_of_the_law(result, angle) - 1)
                bench.require(f"weir, {method}, {cells} cells, {angle} degrees, %", abs(error), 4)
                rows[-1].append(f"{error:+.1f}%")
    bench.table("weirs", ["method", "cells", "0 degrees", "30 degrees", "45 degrees"], rows)


def side_weir_errors(final: Table, hecras: Table) -> dict[str, float]:
    """The levels at the end less those of HEC-RAS, at its stations between the two ends."""
    errors = {}
    for name, levels in hecras.items():
        channel, _, x = name.partition("_")
        if x not in ("", "0", "1000"):
            middle, half_width = {"right": (5, 5), "middle": (20, 10), "left": (35, 5)}[channel]
            inside = abs(final["y"] - middle) < half_width
            near = inside & (abs(final["x"] - int(x)) < 1.1 * np.diff(np.unique(final["x"]))[0] / 2)
            errors[name] = float(final["surface"][near].mean() - levels[-1])
    return errors


def side_weirs(bench: Bench) -> None:
    result = bench.run("side_weirs")
    bench.require_balance("side weirs", result)
    errors = side_weir_errors(result.table(), bench.read("structures/weirs_hecras.csv"))
    for name, error in errors.items():
        if name not in UPPER_ENDS:
            bench.require(f"side weirs, {name} in m", abs(error), 0.05)
    bench.table("side_weirs", ["station", "Tarn less HEC-RAS (m)"],
                [[name, f"{error:+.3f}"] for name, error in errors.items()])
