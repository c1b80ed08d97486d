"""Examples 3 to 5: profiles with shocks in 1D."""

import numpy as np

from ..runs import Array, Settings
from .report import METHODS, STYLES, Report

EXAMPLES: dict[str, tuple[str, Settings]] = {
    "pulse of 0.2": ("pulse_1d", {}),
    "pulse of 1e-3": ("pulse_1d", {"Constants": "height=1e-3", "Scheme/Epsilon": 1e-10}),
    "wavy bed": ("wavy_bed_1d", {}),
    "dam break, t = 15": ("dam_break_1d", {"Time/End": 15}),
    "dam break, t = 60": ("dam_break_1d", {}),
}
REFERENCE: Settings = {"Scheme/Method": "weno classic", "Domain/Cells": 3000}


def mean_error(surface: Array, reference: Array) -> float:
    """Of 200 cells against 3000, of which every fifteenth has the same centre."""
    return float(np.abs(surface - reference[7::15]).mean())


def overshoot(surface: Array, reference: Array) -> float:
    """How far the surface leaves the range that the reference has within three cells."""
    near = [reference[max(0, i - 45):i + 46] for i in range(7, len(reference), 15)]
    return float(max(max(value - around.max(), around.min() - value)
                     for value, around in zip(surface, near)))


def shocks(report: Report) -> None:
    rows = []
    figure, axes = report.panels(len(EXAMPLES), 2, height=2.3)
    start_figure, start_axes = report.panels(1, 2)
    for n, (name, (case, settings)) in enumerate(EXAMPLES.items()):
        fine = report.runs(case, {key: [value] for key, value in REFERENCE.items()}, settings,
                           f"_{n}_reference")[0].table()
        results = report.runs(case, {"Scheme/Method": METHODS},
                              {**settings, "Output/Formats": "csv, vtu"}, f"_{n}")
        start = results[0].snapshots("surface")[0]
        row = [name]
        for method, result in zip(METHODS, results):
            table = result.table()
            error = mean_error(table["surface"], fine["surface"])
            share = overshoot(table["surface"], fine["surface"]) / np.ptp(start)
            row.append(f"{error:.3e} ({share:.1%})")
            for panel, quantity in zip(axes[n], ("surface", "discharge_x")):
                panel.plot(table["x"], table[quantity], linestyle="", markersize=3,
                           fillstyle="none", label=method, **STYLES[method])
        for panel, quantity in zip(axes[n], ("surface", "discharge_x")):
            panel.plot(fine["x"], fine[quantity], "k", linewidth=0.8, label="reference")
            panel.set(title=name, xlabel="x", ylabel=quantity)
        if case == "pulse_1d":
            start_axes[0, n].plot(table["x"], start, table["x"], table["bed"], "k")
            start_axes[0, n].set(title=f"{name}, t = 0", xlabel="x", ylabel="surface and bed")
        rows.append(row)
    axes[0, 0].legend(frameon=False, fontsize="small")
    report.save("shocks", figure)
    report.save("pulse_1d_start", start_figure)
    report.table("shocks", ["example", *METHODS], rows)
