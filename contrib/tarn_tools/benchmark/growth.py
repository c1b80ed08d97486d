"""What ten times the input costs."""

import netCDF4
import numpy as np

from ..runs import Settings
from .timer import EVERY_FORMAT, SMOOTH, Timer, show, smooth_steps


def _series(timer: Timer, count: int) -> Settings:
    dates = np.datetime64("2019-10-01T00:00:00") + np.arange(count)
    (timer.folder / "tide.csv").write_text(
        "time,level\n" + "".join(f"{date},{10 + n % 7 / 8}\n" for n, date in enumerate(dates)))
    return {**smooth_steps(20, 10), "Time/Start date": "2019-10-01", "Boundaries/East": "wall",
            "Boundaries/West": f"surface: file: {timer.folder / 'tide.csv'}"}


def _gauges(timer: Timer, count: int) -> Settings:
    places = np.random.default_rng(0).random((count, 2))
    (timer.folder / "gauges.csv").write_text(
        "name,x,y\n" + "".join(f"g{n},{x},{y}\n" for n, (x, y) in enumerate(places)))
    return {**smooth_steps(100, 100), "Output/Formats": EVERY_FORMAT,
            "Output/Gauges": f"file: {timer.folder / 'gauges.csv'}"}


def _cells(timer: Timer, count: int) -> Settings:
    side = round(count ** 0.5)
    waves = np.sin(2 * np.pi * (np.arange(side) + 0.5) / side)
    np.savetxt(timer.folder / "bed.asc", waves + waves[:, None], "%.6f", comments="",
               header=f"ncols {side}\nnrows {side}\nxllcorner 0\nyllcorner 0\ncellsize {1 / side}")
    return {**smooth_steps(side, 5), "Output/Formats": EVERY_FORMAT,
            "Physics/Bed": f"file: {timer.folder / 'bed.asc'}"}


def _slices(timer: Timer, count: int) -> Settings:
    """A run that passes through all slices of a radar's rain."""
    side, end = (20, 0.05) if timer.small else (200, 0.52)
    with netCDF4.Dataset(timer.folder / "rain.nc", "w") as file:
        for name, values in (("time", np.linspace(0, end, count)),
                             *((axis, (np.arange(side) + 0.5) / side) for axis in "yx")):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = "s"
        rain = file.createVariable("rain", "f4", ("time", "y", "x"), zlib=True,
                                   chunksizes=(1, side, side))
        rain.units = "mm/h"
        for n in range(count):
            rain[n] = (np.arange(side) + n) % 7 + np.arange(side)[:, None] % 5
    return {**smooth_steps(side // 2, 1), "Physics/Rain": f"file: {timer.folder / 'rain.nc'}",
            "Scheme/Method": "muscl", "Time/End": end}


def growth(timer: Timer) -> None:
    rows = []
    for name, make, usual in (("dated rows of a series", _series, 100_000),
                              ("gauges", _gauges, 2_000),
                              ("cells of an ASCII grid", _cells, 1_000_000),
                              ("slices of rain", _slices, 200)):
        count = timer.cells(usual)
        (_, seconds, memory), (result, more_seconds, more_memory) = (
            timer.whole(SMOOTH, make(timer, n)) for n in (count, 10 * count))
        reports = [file.stat().st_size / 1e6 for file in result.folder.glob("report.html")]
        rows.append([f"{count:,} {name}", seconds, more_seconds / seconds, more_memory / memory,
                     reports[0] if reports else ""])
    show("Ten times the input", ["from", "seconds", "times the time", "times the memory",
                                 "MB of the larger report"], rows)
