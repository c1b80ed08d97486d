"""Tsunamis from their faults to buoys in the deep ocean."""

from typing import Any

from ..runs import Array, Table
from .bench import MEASURED, OTHERS, TARN, Bench

# First crests (m, s) of a separate linear model on a staggered grid, refined until they settled.
# It has the same bed, the whole slip at t = 0 and no Coriolis force.
LINEAR = {"32412": (0.188, 11960), "21418": (2.0, 1775), "21401": (0.69, 3790),
          "21419": (0.57, 5140)}

# When the first crest passed each buoy, in s. Seismic waves shake the records before it.
PASSAGES = {"32412": 11760, "21418": 1956, "21401": 3996, "21413": 4836, "21419": 5376,
            "21415": 11437, "21414": 13237}


def crest(time: Array, surface: Array, buoy: str) -> tuple[float, float]:
    near = abs(time - PASSAGES[buoy]) < 700
    top = surface[near].argmax()
    return float(surface[near][top]), float(time[near][top])


def computed_crest(gauges: Table, buoy: str) -> tuple[float, float]:
    return crest(gauges["time"], gauges[f"dart_{buoy}.surface"], buoy)


def as_cell(height_and_time: tuple[float, float]) -> str:
    return "{:.3f} m at {:,.0f} s".format(*height_and_time)


def draw(panel: Any, buoy: str, record: Table, gauges: Table) -> str:
    """Returns the measured crest."""
    start, end = max(PASSAGES[buoy] - 2000, 900), min(PASSAGES[buoy] + 4000, gauges["time"][-1])
    shown = (record["time"] >= start) & (record["time"] <= end)
    panel.plot(record["time"][shown], record["surface"][shown], **MEASURED)
    panel.plot(gauges["time"], gauges[f"dart_{buoy}.surface"], **TARN)
    panel.set(title=f"DART {buoy}", xlim=(start, end), xlabel="time (s)", ylabel="surface (m)")
    return as_cell(crest(record["time"], record["surface"], buoy))


def chile(bench: Bench) -> None:
    # A window on the raster's own cells, from whose sides nothing comes back in time.
    window = {"Domain/Lower corner": "-92.083333, -44.083333", "Time/End": 12700,
              "Domain/Upper corner": "-69.083333, -12.083333", "Domain/Cells": "138, 192"}
    gauges = bench.run("chile2010", window if bench.small else {},
                       "_window" if bench.small else "").table("gauges")
    figure, ((panel,),) = bench.panels(1, 1)
    measured = draw(panel, "32412", bench.read("chile2010/dart_32412.csv"), gauges)
    panel.legend(frameon=False)
    bench.save("chile2010", figure)
    height, time = computed_crest(gauges, "32412")
    bench.table("chile2010", ["measured", "Tarn", "linear model"],
                [[measured, as_cell((height, time)), as_cell(LINEAR["32412"])]])
    bench.require("Chile, error of the crest in m", abs(height - LINEAR["32412"][0]), 0.015)
    bench.require("Chile, error of its time in s", abs(time - LINEAR["32412"][1]), 120)


def tohoku(bench: Bench) -> None:
    fault = bench.file("tohoku2011/original/tohoku_ucsb.txt").resolve()
    instant = bench.run("tohoku2011", {
        "Physics/Earthquake": f"file: {fault}, timing=instant", "Physics/Coriolis": 0,
        "Time/End": 6000}, "_instant").table("gauges")
    gauges = bench.run("tohoku2011").table("gauges")
    figure, axes = bench.panels(2, 3, height=2.6)
    rows = []
    for buoy, panel in zip(list(PASSAGES)[1:], axes.flat):
        measured = draw(panel, buoy, bench.read(f"tohoku2011/dart_{buoy}.csv"), gauges)
        rows.append([buoy, measured, as_cell(computed_crest(gauges, buoy)), "", ""])
        if PASSAGES[buoy] < instant["time"][-1]:
            rows[-1][3] = as_cell(computed_crest(instant, buoy))
            panel.plot(instant["time"], instant[f"dart_{buoy}.surface"], color=OTHERS[0],
                       linewidth=0.8, label="Tarn, instant")
        if buoy in LINEAR:
            rows[-1][4] = as_cell(LINEAR[buoy])
            bench.require(f"Tohoku {buoy}, error of the crest",
                          abs(computed_crest(instant, buoy)[0] / LINEAR[buoy][0] - 1), 0.12)
    axes[0, 0].legend(frameon=False)
    bench.save("tohoku2011", figure)
    bench.table("tohoku2011", ["buoy", "measured", "Tarn, with rupture times", "Tarn, instant",
                               "linear model, instant"], rows)
