"""Examples 1 and 6: convergence, and error against computer time."""

import numpy as np

from ..fourier import depth_error, errors
from ..runs import Result
from .report import METHODS, STYLES, Report


def _with_orders(results: list[Result]) -> list[str]:
    values = [depth_error(result) for result in results]
    orders = [f" ({np.log2(coarse / fine):.1f})" for coarse, fine in zip(values, values[1:])]
    return [f"{value:.3e}{order}" for value, order in zip(values, ["", *orders])]


def _seconds_to(error: float, results: list[Result]) -> float:
    """Interpolated in the logarithms; not a number if no run gets there."""
    reached = np.log([depth_error(result) for result in results[::-1]])
    seconds = np.log([result.summary["stepping_seconds"] for result in results[::-1]])
    return float(np.exp(np.interp(np.log(error), reached, seconds, left=np.nan)))


def _draw(report: Report, name: str, series: dict[str, list[Result]]) -> None:
    quantities = list(errors(series["hweno"][0]))
    figure, axes = report.panels(2, len(quantities))
    for method, results in series.items():
        cells = [result.summary["shape"][0] for result in results]
        seconds = [result.summary["stepping_seconds"] for result in results]
        fields = [errors(result) for result in results]
        for quantity, (by_cells, by_time) in zip(quantities, axes.T):
            mean = [field[quantity].mean() for field in fields]
            greatest = [field[quantity].max() for field in fields]
            by_cells.loglog(cells, mean, label=method, **STYLES[method])
            by_cells.loglog(cells, greatest, linestyle=":", fillstyle="none", **STYLES[method])
            by_cells.set(title=quantity, xlabel="cells on an axis", ylabel="L1; dotted: greatest")
            by_cells.set_xticks(cells, cells)
            by_cells.set_xticks([], minor=True)
            by_time.loglog(seconds, mean, **STYLES[method])
            by_time.set(xlabel="computer time (s)", ylabel="L1 error")
    axes[0, 0].legend(frameon=False)
    report.save(name, figure)


def accuracy(report: Report) -> None:
    for dim, sizes in ((1, [25, 50, 100, 200, 400, 800]), (2, [25, 50, 100, 200, 400])):
        name, sizes = f"accuracy_{dim}d", sizes[:2] if report.small else sizes
        cells = [", ".join(dim * [str(size)]) for size in sizes]
        results = report.runs(name, {"Domain/Cells": cells, "Scheme/Method": METHODS})
        series = {method: results[m::len(METHODS)] for m, method in enumerate(METHODS)}
        _draw(report, name, series)

        rows = dict(series)
        for method in METHODS[:2] if dim == 1 else ():
            rows[f"{method}, CFL 0.6 (25/N)^(2/3)"] = [
                report.runs(name, {"Domain/Cells": [size], "Scheme/Method": [method]},
                            {"Time/CFL": 0.6 * (25 / size) ** (2 / 3)}, "_short_steps")[0]
                for size in sizes]
        report.table(name, ["N", *sizes],
                     [[row, *_with_orders(runs)] for row, runs in rows.items()])
        if dim == 2:
            times = {method: _seconds_to(1e-7, runs) for method, runs in series.items()}
            report.table("time_to_error", ["method", "seconds to 1e-7", "against hweno"],
                         [[method, f"{seconds:.1f}", f"{seconds / times['hweno']:.1f}"]
                          for method, seconds in times.items()])
