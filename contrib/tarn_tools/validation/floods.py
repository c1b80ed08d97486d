"""Two real floods: the Malpasset dam break, and the streets of Merewether."""

from typing import Any

import numpy as np

from ..runs import Array, Table, read_rows
from .bench import OTHERS, TARN, Bench


def read_marks(bench: Bench, name: str) -> tuple[list[str], Table]:
    rows = read_rows(bench.file(name))
    return [row["name"] for row in rows], {
        key: np.array([float(row[key]) for row in rows]) for key in rows[0] if key != "name"}


def at_nearest(cells: Table, values: Array, marks: Table) -> Array:
    """For each mark, the value of the nearest cell that has one."""
    known = ~np.isnan(values)
    return np.array([values[known][np.hypot(cells["x"] - x, cells["y"] - y)[known].argmin()]
                     for x, y in zip(marks["x"], marks["y"])])


def rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors ** 2)))


def draw_map(panel: Any, final: Table, depth: Array, marks: Table) -> None:
    column, row = (np.unique(final[axis], return_inverse=True)[1] for axis in "xy")
    extent = [bound(final[axis]) for axis in "xy" for bound in (np.min, np.max)]
    for values, colours in ((final["bed"], "gist_yarg"), (depth, "viridis_r")):
        grid = np.full((row.max() + 1, column.max() + 1), np.nan)
        grid[row, column] = values
        image = panel.imshow(grid, origin="lower", extent=extent, cmap=colours,
                             alpha=0.5 if values is not depth else 1, interpolation="nearest")
    panel.figure.colorbar(image, label="greatest depth (m)", shrink=0.8)
    panel.plot(marks["x"], marks["y"], "r.")
    panel.set(xlabel="x (m)", ylabel="y (m)")


def malpasset(bench: Bench) -> None:
    result = bench.run("malpasset")
    final, maxima = result.table(), result.table("maxima")
    (names, police), (_, model) = (read_marks(bench, f"malpasset/{name}.csv")
                                   for name in ("police", "lab_gauges"))
    peak = maxima["max_surface"]
    rules = {"Tarn, nearest wet cell": peak,
             "Tarn, a dry mark at its bed": np.where(np.isnan(peak), final["bed"], peak)}
    errors = {name: [at_nearest(final, values, marks) - marks["max_surface"]
                     for marks in (police, model)] for name, values in rules.items()}
    for name, ending in (("Valiani et al. (2002)", "valiani.asc"),
                         ("GeoClaw (George 2011)", "geoclaw4m")):
        theirs = np.loadtxt(bench.file(f"malpasset/original/gaugemaxima.{ending}"), skiprows=1)
        errors[name] = [theirs[:17, 3] - police["max_surface"],
                        theirs[20:, 3] - model["max_surface"]]
    bench.table("malpasset", ["code", "police marks, RMS", "greatest", "model gauges, RMS"],
                [[name, f"{rms(marks):.2f}", f"{abs(marks).max():.1f}", f"{rms(gauges):.2f}"]
                 for name, (marks, gauges) in errors.items()])
    bench.require("Malpasset, RMS in m", rms(errors["Tarn, nearest wet cell"][0]), 3.55)
    bench.require_balance("Malpasset", result)

    figure, ((chart, plot),) = bench.panels(1, 2)
    draw_map(chart, final, maxima["max_depth"], police)
    for (name, (marks, _)), colour in zip(errors.items(), (TARN["color"], *OTHERS)):
        plot.plot([mark[1:] for mark in names], marks, ".-", color=colour, label=name)
    plot.set(xlabel="police mark", ylabel="computed less measured (m)")
    plot.legend(frameon=False, fontsize="small")
    bench.save("malpasset", figure)


def merewether(bench: Bench) -> None:
    result = bench.run("merewether")
    final = result.table()
    names, marks = read_marks(bench, "merewether/levels.csv")
    levels = at_nearest(final, np.where(final["depth"] > 1e-3, final["surface"], np.nan), marks)
    errors = {"Tarn": levels - marks["max_surface"],
              "TUFLOW": marks["tuflow"] - marks["max_surface"]}
    bench.table("merewether", ["code", *names, "mean absolute"],
                [[code, *(f"{e:+.2f}" for e in error), f"{abs(error).mean():.3f}"]
                 for code, error in errors.items()])
    bench.require("Merewether, mean error in m", abs(errors["Tarn"]).mean(),
                  abs(errors["TUFLOW"]).mean() + 0.05)
    bench.require_balance("Merewether", result)

    figure, ((chart, plot),) = bench.panels(1, 2, height=4)
    draw_map(chart, final, result.table("maxima")["max_depth"], marks)
    for (code, error), colour in zip(errors.items(), (TARN["color"], *OTHERS)):
        plot.plot(names, error, "o", color=colour, label=code)
    plot.axhline(0, color="k", linewidth=0.8)
    plot.set(ylabel="computed less observed (m)")
    plot.legend(frameon=False)
    bench.save("merewether", figure)
