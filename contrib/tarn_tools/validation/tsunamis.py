"""The run-up benchmarks of the NTHMP."""

import numpy as np

from ..runs import Array, Result
from .bench import MEASURED, OTHERS, TARN, Bench

# The expected values of ANUGA's own test of this case.
ANUGA = {"g5": (0.0355, 0.0034), "g7": (0.0386, 0.0029), "g9": (0.0432, 0.0032)}


def monai(bench: Bench) -> None:
    coarse = {"Domain/Cells": "262, 163"} if bench.small else {}
    result = bench.run("monai", coarse, "_coarse" if coarse else "")
    measured, computed = bench.read("monai/gauges.csv"), result.table("gauges")
    during = measured["time"] <= 22.5
    time = measured["time"][during]
    figure, (panels,) = bench.panels(1, 3)
    rows = []
    for (gauge, (their_peak, their_error)), panel in zip(ANUGA.items(), panels):
        seen = measured[gauge][during]
        surface = np.interp(time, computed["time"], computed[f"{gauge}.surface"])
        error = abs(surface - seen).mean()
        rows.append([gauge, *(f"{1e3 * value:.{digits}f}" for value, digits in (
            (seen.max(), 1), (surface.max(), 1), (their_peak, 1), (error, 2), (their_error, 1)))])
        bench.require(f"Monai {gauge}, mean difference in m", error, 1.1 * their_error)
        bench.require(f"Monai {gauge}, error of the peak", abs(surface.max() / seen.max() - 1), 0.1)
        panel.plot(time, 1e3 * seen, **MEASURED)
        panel.plot(time, 1e3 * surface, **TARN)
        panel.set(title=gauge, xlabel="time (s)", ylabel="surface (mm)")
    panels[0].legend(frameon=False)
    bench.save("monai", figure)
    bench.table("monai", ["gauge", "measured peak", "Tarn's", "ANUGA's",
                          "mean absolute difference, Tarn", "ANUGA"], rows)
    maxima = result.table("maxima")
    gully = (maxima["x"] > 4.9) & (abs(maxima["y"] - 1.9) < 0.2) & (maxima["max_depth"] > 1e-3)
    bench.require("Monai, run-up off the measured 0.09 m",
                  abs(result.table()["bed"][gully].max() - 0.09), 0.02)
    bench.require_balance("Monai", result, 1e-12)


def run_up(result: Result, angles: Array) -> Array:
    """The highest surface over land in a sector about each angle, where 270 faces the wave."""
    maxima, bed = result.table("maxima"), result.table()["bed"]
    direction = np.degrees(np.arctan2(maxima["x"] - 12.96, 13.8 - maxima["y"]))
    shore = (bed > -0.02) & ~np.isnan(maxima["max_surface"])
    sectors = (shore & (abs((direction - angle + 180) % 360 - 180) < 2) for angle in angles)
    return np.array([maxima["max_surface"][sector].max() for sector in sectors])


def conical_island(bench: Bench) -> None:
    waves_round_the_island(bench, "shallow water")


def waves_round_the_island(bench: Bench, equations: str) -> None:
    suffix = "" if equations == "shallow water" else "_dispersive"
    gauges = ("g6", "g9", "g16", "g22")
    figure, axes = bench.panels(3, 5, height=2)
    peaks, heights = [], []
    for panels, (case, west) in zip(axes, (("A", 5.76), ("B", 6.82), ("C", 7.56))):
        measured, shift = bench.read(f"conical_island/gauges_{case.lower()}.csv"), 24
        wave = np.mean([measured[f"g{n}"] for n in (1, 2, 3, 4)], axis=0)
        wave -= wave[measured["time"] < shift].mean()
        bench.folder.mkdir(parents=True, exist_ok=True)
        if not (record := bench.folder.resolve() / f"island_{case.lower()}.csv").exists():
            np.savetxt(record, np.transpose([measured["time"] - shift, wave]), delimiter=",")
        result = bench.run("conical_island", {
            "Boundaries/West": f"incident wave: file: {record}", "Physics/Equations": equations,
            "Domain/Lower corner": f"{west}, 5.8", "Domain/Upper corner": f"{west + 13}, 21.8"},
            case + suffix)
        computed = result.table("gauges")
        during = measured["time"] < 40
        peaks.append([case])
        for gauge, panel in zip(gauges, panels):
            seen, surface = measured[gauge][during], computed[f"{gauge}.surface"]
            peaks[-1].append(f"{1e3 * surface.max():.1f} / {1e3 * seen.max():.1f}")
            if case != "C" or suffix:
                bench.require(f"conical island {case}, {equations}, error of the peak at {gauge}",
                              abs(surface.max() / seen.max() - 1), 0.2)
            panel.plot(measured["time"][during], 1e3 * seen, **MEASURED)
            panel.plot(computed["time"] + shift, 1e3 * surface, **TARN)
            panel.set(title=f"{case}, {gauge} (mm)", xlim=(26, 39))

        seen_up = bench.read(f"conical_island/runup_{case.lower()}.csv")
        funwave = bench.read(f"conical_island/original/funwave_case{case}.csv")
        around = np.arange(0.0, 361, 5)
        curves = [run_up(result, around),
                  np.interp(around, seen_up["angle"], seen_up["runup"], period=360),
                  np.interp(around, funwave["theta"], funwave["max_runup"], period=360)]
        heights.append([case, *(" / ".join(f"{1e3 * curve[angle // 5]:.0f}" for curve in curves)
                                for angle in (270, 0, 90))])
        panels[4].plot(seen_up["angle"], 1e3 * seen_up["runup"], ".", **MEASURED)
        panels[4].plot(around, 1e3 * curves[0], **TARN)
        panels[4].plot(around, 1e3 * curves[2], color=OTHERS[0], label="FUNWAVE")
        panels[4].set(title=f"{case}, run-up (mm)")
    for panel, label in zip(axes[-1], 4 * ["time (s)"] + ["angle (degrees)"]):
        panel.set(xlabel=label)
    axes[0, 3].legend(*axes[0, 4].get_legend_handles_labels(), frameon=False, fontsize="small")
    bench.save("conical_island" + suffix, figure)
    bench.table("island_peaks" + suffix, ["case", *gauges], peaks)
    bench.table("island_run_up" + suffix, ["case", "front", "flank", "lee"], heights)


def simple_beach(bench: Bench) -> None:
    result = bench.run("simple_beach", {"Output/Formats": "csv, vtu"})
    final, exact = result.table(), bench.read("simple_beach/analytic_profiles.csv")
    height = float(np.nanmax(result.table("maxima")["max_surface"]))
    analytic = max(np.nanmax(values) for key, values in exact.items() if key != "x")
    bench.table("simple_beach", ["Tarn", "analytic table", "Synolakis's asymptotic law"],
                [[f"{r:.4f}" for r in (height, analytic, 2.831 * 19.85 ** 0.5 * 0.019 ** 1.25)]])
    bench.require("beach, error of the run-up", float(abs(height / analytic - 1)), 0.02)

    figure, (panels,) = bench.panels(1, 4, height=2.5)
    for time, panel in zip((35, 45, 55, 65), panels):
        panel.fill_between(final["x"], final["bed"], -1, color="0.85")
        panel.plot(final["x"], result.snapshots("surface")[time], **TARN)
        panel.plot(exact["x"], exact[f"t{time}"], "k:", label="analytic")
        panel.set(title=f"t = {time}", xlim=(-3, 20), ylim=(-0.04, 0.1), xlabel="x / depth")
    panels[0].set(ylabel="surface / depth")
    panels[0].legend(frameon=False)
    bench.save("simple_beach", figure)
