"""Examples 2 and 7: round-off in lakes at rest."""

from ..runs import precisions
from .report import METHODS, Report

# The paper's greatest errors in the surface and in a discharge, in single, double and quadruple.
PUBLISHED = {
    "1D, smooth": ((1.02e-4, 8.66e-5), (1.42e-14, 1.39e-13), (1.08e-32, 1.35e-31)),
    "1D, step": ((9.82e-5, 1.58e-4), (1.24e-14, 9.88e-14), (1.08e-32, 1.02e-31)),
    "2D": ((1.26e-5, 4.27e-6), (1.11e-15, 3.89e-15), (9.63e-34, 3.91e-33)),
}


def lakes(report: Report) -> None:
    greatest, every_norm = [], []
    for lake, case, settings in (
            ("1D, smooth", "lake_1d", {"Constants": "step=0"}),
            ("1D, step", "lake_1d", {"Constants": "step=1"}),
            ("2D", "lake_2d", {"Domain/Cells": report.cells(200, 200)})):
        for precision, published in zip(precisions(), PUBLISHED[lake]):
            pairs = [published]
            for method in METHODS:
                keys = {**settings, "Scheme/Precision": precision, "Scheme/Method": method}
                # The paper's own method takes half an hour here, and it has no table of the others.
                if (lake, precision) == ("2D", "quadruple") and method != "hweno classic":
                    keys["Domain/Cells"] = report.cells(50, 50)
                result, = report.runs(case, {key: [value] for key, value in keys.items()},
                                      {"Output/Formats": ""})
                surface, *discharges = errors = result.summary["errors"].values()
                pairs.append((surface["linf"], max(norms["linf"] for norms in discharges)))
                figures = [f"{norms[norm]:.3g}" for norms in errors for norm in ("l1", "linf")]
                every_norm.append([lake, precision, method, *(figures + ["", ""])[:6]])
            greatest.append([lake, precision, *(f"{a:.2g} / {b:.2g}" for a, b in pairs)])
    report.table("lakes", ["lake", "precision", "paper", *METHODS], greatest)
    report.table("lakes_in_full", ["lake", "precision", "method", *(
        f"{name} {norm}" for name in ("h", "hu", "hv") for norm in ("L1", "Linf"))], every_norm)
