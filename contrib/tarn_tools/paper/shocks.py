"""Examples 3 to 5: profiles with shocks in 1D."""

import numpy as np

from model import finite_volume
from model.examples import SHOCKS

from ..runs import Array, Settings, Table
from .report import METHODS, STYLES, Report

EXAMPLES: dict[str, tuple[str, Settings]] = {
    "pulse of 0.2": ("pulse_1d", {}),
    "pulse of 1e-3": ("pulse_1d", {"Constants": "height=1e-3", "Scheme/Epsilon": 1e-10}),
    "wavy bed": ("wavy_bed_1d", {}),
    "dam break, t = 15": ("dam_break_1d", {"Time/End": 15}),
    "dam break, t = 60": ("dam_break_1d", {}),
}


def reference(example: str, refinement: int = 25) -> Table:
    """A finite volume solution in an endless domain, with each of the 200 cells split into more.

    The refinement must be odd, so that the coarse centres are among the fine ones.
    """
    return SHOCKS[example].profile(finite_volume.solve(SHOCKS[example], 200 * refinement))


def mean_error(surface: Array, fine: Array) -> float:
    refinement = len(fine) // len(surface)
    return float(np.abs(surface - fine[refinement // 2::refinement]).mean())


def overshoot(surface: Array, fine: Array) -> float:
    """How far the surface leaves the range that the fine one has within three cells."""
    refinement = len(fine) // len(surface)
    near = [fine[max(0, i - 3 * refinement):i + 3 * refinement + 1]
            for i in range(refinement // 2, len(fine), refinement)]
    return float(max(max(value - around.max(), around.min() - value)
                     for value, around in zip(surface, near)))


def shocks(report: Report) -> None:
    rows = []
    figure, axes = report.panels(len(EXAMPLES), 2, height=2.3)
    start_figure, start_axes = report.panels(1, 2)
    for n, (name, (case, settings)) in enumerate(EXAMPLES.items()):
        fine = reference(name, 3) if report.small else reference(name)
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
