"""Short waves, with the equations of Green and Naghdi."""

import numpy as np

from ..runs import Array
from .bench import MEASURED, TARN, Bench
from .floods import rms
from .tsunamis import waves_round_the_island

DISPERSIVE = {"Physics/Equations": "green-naghdi"}


def submerged_bar(bench: Bench) -> None:
    computed = bench.run("submerged_bar").table("gauges")
    measured = bench.read("submerged_bar/dingemans_gauges.csv")
    rows = []
    for gauge in (f"g{n}" for n in range(1, 7)):
        seen = np.ptp(measured[gauge][measured["time"] > 50])
        own = np.ptp(computed[f"{gauge}.surface"][computed["time"] > 50])
        rows.append([gauge, f"{1e3 * seen:.1f}", f"{1e3 * own:.1f}"])
        bench.require(f"Dingemans, error of the height at {gauge}", abs(own / seen - 1), 0.2)
    bench.table("dingemans", ["gauge", "measured (mm)", "Tarn"], rows)

    record = bench.read("submerged_bar/luth_gauges.csv")
    places = dict(zip(record["gauge"].astype(int), record["x"]))
    computed = bench.run("submerged_bar", {
        "Domain/Upper corner": 30, "Time/End": 42, "Boundaries/East": "absorbing: 7",
        "Physics/Bed": "-0.4 + 0.3*max(min((x - 6)/6, 1, (17 - x)/3), 0)",
        "Boundaries/West": "incident wave: 0.01*sin(2*pi*t/2.02)*tanh(t/2)",
        "Output/Gauges": "; ".join(f"g{n}: {x}" for n, x in places.items())},
        "_luth").table("gauges")

    def error(gauge: int, shift: float) -> Array:
        here = record["gauge"] == gauge
        return np.array(np.interp(record["time"][here] + shift, computed["time"],
                                  computed[f"g{gauge}.surface"]) - record["surface"][here])

    # The clocks have no common origin, so one shift is fitted to all gauges.
    shift = min(np.arange(-1.01, 1.01, 0.005),
                key=lambda lag: sum(rms(error(gauge, lag)) ** 2 for gauge in places))
    bench.table("luth", [f"g{gauge}" for gauge in places],
                [[f"{1e3 * rms(error(gauge, shift)):.1f}" for gauge in places]])
    bench.require("Luth, RMS error at gauge 9 in m", rms(error(9, shift)), 0.0024)
    figure, axes = bench.panels(2, 4, height=2.2)
    for gauge, panel in zip(places, axes.flat):
        here = record["gauge"] == gauge
        panel.plot(record["time"][here], 1e3 * record["surface"][here], ".", **MEASURED)
        panel.plot(computed["time"] - shift, 1e3 * computed[f"g{gauge}.surface"], **TARN)
        panel.set(title=f"x = {places[gauge]} m (mm)", xlim=(33, 39))
    bench.save("luth", figure)


def shoal(bench: Bench) -> None:
    record = bench.read("shoals/berkhoff_sections.csv")
    gauges = bench.run("shoal", {"Output/Gauges": "; ".join(
        f"g{n}: {x}, {y}" for n, (x, y) in enumerate(zip(record["x"], record["y"])))}
    ).table("gauges")
    late = gauges["time"] > gauges["time"][-1] - 3
    heights = np.array([np.ptp(gauges[f"g{n}.surface"][late]) / 0.0464
                        for n in range(len(record["x"]))])
    figure, (panels,) = bench.panels(1, 4, height=2.4)
    errors = {}
    for section, panel in zip((2, 3, 5, 7), panels):
        here, along = record["section"] == section, "x" if section == 7 else "y"
        errors[section] = rms(heights[here] - record["relative_amplitude"][here])
        panel.plot(record[along][here], record["relative_amplitude"][here], ".", **MEASURED)
        panel.plot(record[along][here], heights[here], **TARN)
        panel.set(title=f"section {section}", xlabel=f"{along} (m)")
    bench.save("shoal", figure)
    bench.table("shoal", [f"section {n}" for n in errors], [[f"{e:.3f}" for e in errors.values()]])
    bench.require("Berkhoff, RMS error on section 3", errors[3], 0.12)


def breaking_wave(bench: Bench) -> None:
    """Synolakis's solitary wave of 0.3 depths, in a flume 15 cm deep with Manning 0.01."""
    result = bench.run("simple_beach", {
        **DISPERSIVE, "Domain/Lower corner": -20, "Domain/Upper corner": 60, "Domain/Cells": 1600,
        "Constants": "a=0.3, c=sqrt(1 + a), k=sqrt(0.75*a)/c, x1=19.85 + acosh(sqrt(20))/k",
        "Initial state/Velocity x": "-c/(1 + cosh(k*(x - x1))^2/a)",
        "Physics/Manning": 0.01 * 9.81 ** 0.5 / 0.15 ** (1 / 6), "Output/Wet depth": 1e-3},
        "_breaking")
    maxima = result.table("maxima")
    height = float(np.nanmax(maxima["max_surface"][maxima["x"] < 0]))
    bench.table("breaking_wave", ["measured", "Tarn"], [["0.55", f"{height:.3f}"]])
    bench.require("breaking wave, error of the run-up", abs(height / 0.55 - 1), 0.2)
    bench.require_balance("breaking wave", result)


def dispersive_island(bench: Bench) -> None:
    waves_round_the_island(bench, "green-naghdi")
