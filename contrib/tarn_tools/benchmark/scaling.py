"""Larger grids, more cores, dry land, memory and set-up."""

import subprocess

import numpy as np

from ..runs import Settings
from .timer import SMOOTH, Timer, show, smooth_steps

# The model's network: assumed, and typical of a cluster's.
LATENCY, BANDWIDTH = 2e-6, 1e9


def flood(cells: int, wet_share: float) -> Settings:
    """A basin in one corner, with waves all over it."""
    return {**smooth_steps(cells, 40), "Initial state/Depth": "",
            "Physics/Bed": f"if(max(x, y)^2 < {wet_share}, -10, 5)",
            "Initial state/Surface": "0.5*sin(20*x)*sin(20*y)",
            "Initial state/Discharge x": 0, "Initial state/Discharge y": 0,
            **{f"Boundaries/{side}": "wall" for side in ("West", "East", "South", "North")}}


def scaling(timer: Timer) -> None:
    small, middle, large = map(timer.cells, (400, 1000, 2000))

    def cost(settings: Settings, ranks: int = 1, threads: int = 1) -> float:
        return timer.run(SMOOTH, settings, ranks, threads=threads).nanoseconds

    usual, shared = smooth_steps(small, 100), smooth_steps(middle, 40)
    times = timer.least({
        "400 x 400": lambda: cost(usual),
        "400 x 400, single precision": lambda: cost({**usual, "Scheme/Precision": "single"}),
        "2,000 x 2,000": lambda: cost(smooth_steps(large, 15)),
        "1,000 x 1,000": lambda: cost(shared),
        "1,000 x 1,000, 2 threads": lambda: cost(shared, threads=2),
        "1,000 x 1,000, 2 ranks": lambda: cost(shared, ranks=2),
        "a basin of 1,000 x 1,000, all wet": lambda: cost(flood(middle, 1)),
        "the same, a tenth wet": lambda: cost(flood(middle, 0.1))})
    show("A step of `hweno` with `ssprk3`", ["grid", "ns for each point"], times.items())
    model(timer, 1e-9 * times["2,000 x 2,000"])


def model(timer: Timer, seconds_a_point: float) -> None:
    """1,000 ranks with square parts, none of whose messages is hidden behind work."""
    side, exchanges, ranks = 127, 4, 1000
    settings = smooth_steps(4 * side, 0)
    halo = timer.run(SMOOTH, settings, ranks=4 if timer.small else 16).summary["halo"]
    rows = []
    for points in (1e7, 1e8, 2e8):
        own = points / ranks
        sent = halo["bytes"] * np.sqrt(own) / side
        work = own * seconds_a_point
        talk = (exchanges * (halo["messages"] * LATENCY + sent / BANDWIDTH)
                + 2 * np.log2(ranks) * LATENCY)
        rows.append([points / 1e6, 1e3 * work, 1e3 * talk, f"{work / (work + talk):.0%}"])
    show(f"A model of 1,000 ranks; measured on {side} x {side} points a rank: "
         f"{halo['messages']} messages and {halo['bytes']} bytes an exchange",
         ["million points", "ms of work a step", "ms of messages", "efficiency"], rows)


def memory(timer: Timer) -> None:
    cells = timer.cells(4000)
    settings = {**smooth_steps(cells, 2), "Physics/Bed": "x", "Initial state/Depth": "10 + y",
                "Initial state/Discharge x": 1, "Initial state/Discharge y": 0}
    ways: dict[str, Settings] = {"`hweno`, `ssprk3`": {}, "`muscl`, single": {
        "Scheme/Method": "muscl", "Scheme/Precision": "single", "Time/Integrator": ""}}
    show("The whole process's greatest memory", ["method", "points", "bytes a point"],
         [[name, float(cells ** 2), timer.whole(SMOOTH, {**settings, **way})[2] / cells ** 2]
          for name, way in ways.items()])


def set_up(timer: Timer) -> None:
    cells = timer.cells(2000)
    waves = np.sin(2 * np.pi * (np.arange(cells) + 0.5) / cells)
    (waves + waves[:, None]).astype("<f4").tofile(timer.folder / "bed.bil")
    (timer.folder / "bed.hdr").write_text(
        f"nrows {cells}\nncols {cells}\nnbits 32\npixeltype float\nbyteorder I\n")
    raster = timer.folder / "bed.tif"
    subprocess.run(["gdal_translate", "-q", "-co", "COMPRESS=DEFLATE", "-a_ullr",
                    *"0 1 1 0".split(),
                    str(raster.with_suffix(".bil")), str(raster)], check=True)
    inputs: dict[str, Settings] = {"four expressions": {}, "a GeoTIFF": {
        "Physics/Bed": f"file: {raster}", "Initial state/Depth": "",
        "Initial state/Surface": 10, "Initial state/Discharge x": 1,
        "Initial state/Discharge y": 0}}
    rows = []
    for name, fields in inputs.items():
        result, seconds, _ = timer.whole(
            SMOOTH, {**smooth_steps(cells, 15), **fields, "Output/Formats": "csv, vtu"})
        rest = seconds - result.seconds
        rows.append([name, rest, rest / result.seconds * result.summary["steps"]])
    show("Start, set-up and the default output at 4 million points",
         ["input", "seconds", "in steps"], rows)
