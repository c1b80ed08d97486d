"""The cost of a point, beside the machine's peak, and the time to a given error."""

import os
import subprocess
from functools import partial
from itertools import product

import numpy as np

from ..fourier import depth_error
from ..runs import EXECUTABLE, Result, as_options, instruction_sets, run_in_host
from .timer import SMOOTH, Timer, show, smooth_steps

METHODS = ("hweno", "muscl", "hweno classic", "weno classic")


def scheme(method: str, precision: str) -> dict[str, object]:
    return {"Scheme/Method": method, "Scheme/Precision": precision}


def count_operations(timer: Timer, method: str) -> list[float]:
    """Additions, multiplications, divisions and roots for each point and stage."""
    cells, totals = timer.cells(127), []
    for steps in (1, 2):
        settings = smooth_steps(cells, steps) | scheme(method, "quadruple")
        folder = timer.empty_folder()
        printed = subprocess.check_output(
            [str(EXECUTABLE), str(SMOOTH), "--quiet", "--threads=1", f"--output={folder}",
             *as_options(settings)],
            env={**os.environ, "LD_PRELOAD": str(EXECUTABLE.with_name("libcount_operations.so"))})
        totals.append(np.array([Result(folder).summary["steps"], *map(int, printed.split())]))
    more = totals[1] - totals[0]
    return [float(count / more[0] / 3 / cells ** 2) for count in more[1:]]


def kernel(timer: Timer) -> None:
    lines = subprocess.check_output([EXECUTABLE.with_name("machine_peak")], text=True).splitlines()
    peak = {name: float(rate) / 1e9 for name, rate in (line.split(": ") for line in lines)}
    sets, precisions = instruction_sets()[:1 if timer.small else None], ("double", "single")
    show(f"One core's peak, in GFlop/s; memory: {peak['memory']:.0f} GB/s", ["", *precisions],
         ([simd, *(peak[f"{simd}, {p}"] for p in precisions)] for simd in sets))
    counts = {method: count_operations(timer, method) for method in METHODS}
    show("Operations for each point and stage",
         ["method", "additions", "multiplications", "divisions", "roots"],
         ([method, *counts[method]] for method in METHODS))

    def stage(method: str, simd: str, precision: str) -> float:
        settings = smooth_steps(timer.cells(254), 20) | scheme(method, precision)
        return timer.run(SMOOTH, settings, simd=simd).nanoseconds / 3

    times = timer.least({str(key): partial(stage, *key)
                         for key in product(METHODS, sets, precisions)})

    def cell(method: str, simd: str, precision: str) -> str:
        ns = times[str((method, simd, precision))]
        return f"{ns:.1f} ({sum(counts[method]) / ns / peak[f'{simd}, {precision}']:.0%})"

    show("ns for each point and stage, and the share of the peak", ["", *sets],
         ([f"{method}, {p}", *(cell(method, simd, p) for simd in sets)]
          for method, p in product(METHODS, precisions)))


def time_to_error(timer: Timer) -> None:
    grids = {"hweno": (50, 80, 127, 200), "hweno classic": (80, 127, 200, 381),
             "weno classic": (80, 127, 200, 381), "muscl": (200, 400, 800)}
    rows = []
    for method, sizes in grids.items():
        points = []
        for cells in map(timer.cells, sizes):
            settings = {"Domain/Cells": f"{cells}, {cells}", "Output/Formats": "csv",
                        "Scheme/Method": method,
                        "Time/Integrator": "ssprk2" if method == "muscl" else ""}
            seconds = timer.least({"": lambda: timer.run(SMOOTH, settings).seconds})[""]
            points.append((np.log(depth_error(Result(timer.folder / "run"))), np.log(seconds)))
        row = [method + (" with ssprk2" if method == "muscl" else "")]
        for goal in np.log([1e-5, 1e-6, 1e-7]):
            after = max(1, next((n for n, p in enumerate(points) if p[0] < goal), len(points) - 1))
            (error_0, time_0), (error_1, time_1) = points[after - 1:after + 1]
            value = np.exp(time_0 + (goal - error_0) / (error_1 - error_0) * (time_1 - time_0))
            shown = f"{float(f'{value:.2g}'):g}"
            row.append(shown if error_1 <= goal <= error_0 else f"({shown})")
        rows.append(row)
    show("Seconds to an error in the depth; in brackets if extrapolated",
         ["method", "1e-5", "1e-6", "1e-7"], rows)


def sphere(timer: Timer) -> None:
    """The same waves on as many cells, with the Earth's rotation or on a plane without."""
    case, cells = timer.folder / "waves.prm", timer.cells(400)
    case.write_text("")

    def nanoseconds(geometry: str, way: tuple[str, str]) -> float:
        unit = 1 if geometry == "sphere" else 90000
        return timer.run(case, {
            **scheme(*way), "Domain/Geometry": geometry, "Domain/Cells": f"{cells}, {cells}",
            "Domain/Lower corner": f"0, {20 * unit}", "Output/Formats": "",
            "Domain/Upper corner": f"{30 * unit}, {50 * unit}", "Physics/Bed": -4000,
            "Initial state/Surface": f"sin(x/{unit})*cos(y/{unit})", "Time/Integrator": "",
            "Time/End": (3e5 if way[0] == "hweno" else 3e6) / cells}).nanoseconds

    rows = []
    for way in product(("hweno", "muscl"), ("double", "single")):
        plane, globe = timer.least({geometry: partial(nanoseconds, geometry, way)
                                    for geometry in ("plane", "sphere")}).values()
        rows.append([", ".join(way), plane, globe, globe / plane])
    show("Nanoseconds for each point and step", ["method", "plane", "sphere", "ratio"], rows)


def host(timer: Timer) -> None:
    cells = timer.cells(384)
    settings = smooth_steps(cells, 20)

    def in_host(points: int, exchange: bool) -> float:
        seconds = run_in_host(SMOOTH, timer.empty_folder(), settings, points)
        steps = 1 if exchange else int(Result(timer.folder / "run").summary["steps"])
        return 1e9 * seconds[exchange] / steps / cells ** 2

    times = timer.least({"a step of `tarn`": lambda: timer.run(SMOOTH, settings).nanoseconds, **{
        f"{what}, {points} x {points} points a cell": partial(in_host, points, exchange)
        for points in (1, 8)
        for what, exchange in (("a step of `advance_to`", False), ("a two-way exchange", True))}})
    show("Inside a host, on a p4est mesh", ["", "ns for each point", "against the first"],
         ([name, ns, ns / times["a step of `tarn`"]] for name, ns in times.items()))
