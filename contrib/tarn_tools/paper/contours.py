"""Examples 8 and 9: the pulse and the circular dam break in 2D."""

import numpy as np

from .report import STYLES, Report

# The ranges of the paper's 30 contour lines.
RANGES = {0.12: (0.999703, 1.00629), 0.24: (0.994836, 1.01604), 0.36: (0.988582, 1.0117),
          0.48: (0.990344, 1.00497), 0.6: (0.995065, 1.0056)}
METHODS = ("hweno classic", "hweno")


def pulse(report: Report) -> None:
    sizes = [report.cells(200, 100), report.cells(600, 300)]
    results = report.runs("pulse_2d", {"Scheme/Method": METHODS, "Domain/Cells": sizes},
                          {"Output/Formats": "csv, vtu"})
    figure, axes = report.panels(len(RANGES), len(results), height=1.7)
    rows = [[time, f"{low} to {high}"] for time, (low, high) in RANGES.items()]
    header, asymmetry = ["t", "paper's contours"], ["asymmetry", ""]
    for result, column in zip(results, axes.T):
        header.append("{method}, {shape[0]} x {shape[1]}".format(**result.summary))
        grids, surfaces = result.grids(), result.snapshots("surface")
        for (time, levels), panel, row in zip(RANGES.items(), column, rows):
            row.append(f"{surfaces[time].min():.6f} to {surfaces[time].max():.6f}")
            panel.contour(grids["x"], grids["y"], surfaces[time], np.linspace(*levels, 30),
                          linewidths=0.5)
            panel.set(aspect="equal", ylabel=f"t = {time}" if result is results[0] else "")
        column[0].set_title(header[-1], fontsize="medium")
        asymmetry.append(f"{max(abs(s - s[::-1]).max() for s in surfaces.values()):.1e}")
    report.save("pulse_2d", figure)
    report.table("pulse_2d", header, [*rows, asymmetry])


def circular_dam(report: Report) -> None:
    results = report.runs("circular_dam_2d", {"Scheme/Method": METHODS},
                          {"Domain/Cells": report.cells(200, 200)})
    figure, axes = report.panels(1, 3, height=3.3)
    for method, result, panel in zip(METHODS, results, axes[0]):
        grids = result.grids()
        picture = panel.contourf(grids["x"], grids["y"], grids["surface"], 20)
        panel.set(aspect="equal", title=method, xlabel="x", ylabel="y")
        figure.colorbar(picture, shrink=0.8)
        middle = len(grids["y"]) // 2
        axes[0, 2].plot(grids["x"][0], grids["surface"][middle - 1:middle + 1].mean(axis=0),
                        markersize=2, linewidth=0.6, label=method, **STYLES[method])
    axes[0, 2].set(title="y = 1", xlabel="x", ylabel="surface")
    axes[0, 2].legend(frameon=False, fontsize="small")
    report.save("circular_dam_2d", figure)
