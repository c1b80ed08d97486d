"""Tsunamis from their faults to the coast, on refined meshes."""

import numpy as np

from .bench import MEASURED, TARN, Bench

NEAR_BUOYS = ("801", "802", "803", "804", "806", "807")


def okushiri(bench: Bench) -> None:
    result = bench.run("okushiri1993")
    maxima, bed = result.table("maxima"), result.table()["bed"]
    in_gully = (maxima["level"] == 7) & (bed > 0)
    height = float(np.nanmax(maxima["max_surface"][in_gully]))
    bench.table("okushiri1993", ["measured", "Tarn", "cells of each level", "seconds"],
                [["31.7", f"{height:.1f}", str(result.summary["cells_of_levels"]),
                  f"{result.seconds:.0f}"]])
    bench.require("Okushiri, run-up in the Monai gully in m", height, 20, at_least=True)
    bench.require_balance("Okushiri", result)


def tohoku_coast(bench: Bench) -> None:
    result = bench.run("tohoku_coast")
    gauges = result.table("gauges")
    coarse = bench.run("tohoku_coast", {"Refinement/Levels": 0}, "_base").table("gauges")
    fine = bench.run("tohoku_coast", {
        "Refinement/Levels": 0, "Domain/Lower corner": "140, 34", "Domain/Cells": "420, 480",
        "Domain/Upper corner": "147, 42"}, "_fine").table("gauges")
    figure, axes = bench.panels(2, 3, height=2.6)
    rows, errors = [], []
    for buoy, panel in zip(NEAR_BUOYS, axes.flat):
        record = bench.read(f"tohoku2011/near_{buoy}.csv")
        during = record["time"] <= gauges["time"][-1]
        series = [(record["time"][during], record["surface"][during]),
                  *((run["time"], run[f"near_{buoy}.surface"]) for run in (gauges, fine, coarse))]
        rows.append([buoy, *(f"{surface.max():.2f} m at {time[surface.argmax()]:,.0f} s"
                             for time, surface in series)])
        errors.append(abs(series[1][1].max() / series[2][1].max() - 1))
        panel.plot(*series[0], **MEASURED)
        panel.plot(*series[1], **TARN)
        panel.set(title=f"GPS buoy {buoy}", xlabel="time (s)", ylabel="surface (m)")
    axes[0, 0].legend(frameon=False)
    bench.save("tohoku_coast", figure)
    bench.table("tohoku_coast", ["buoy", "measured", "Tarn", "uniform, 1'", "uniform, 8'"], rows)
    bench.require("Tohoku's coast, worst crest against the uniform run", max(errors), 0.05)
    bench.require_balance("Tohoku's coast", result)
