"""What dispersion costs."""

from functools import partial

from .timer import Timer, show


def dispersion(timer: Timer) -> None:
    case = timer.folder / "waves.prm"
    case.write_text("")

    def seconds(method: str, cells: int, equations: str) -> float:
        return timer.run(case, {
            "Domain/Upper corner": "50, 50", "Domain/Cells": f"{cells}, {cells}",
            "Physics/Gravity": 1, "Physics/Bed": -1, "Physics/Equations": equations,
            "Initial state/Surface": "0.01*cos(pi*x/5)*cos(pi*y/10)", "Scheme/Method": method,
            "Time/End": 1500 / cells, "Output/Formats": ""}).seconds

    rows = []
    for method in ("hweno", "muscl"):
        for cells in (timer.cells(128), timer.cells(405)):
            without, within = timer.least({
                equations: partial(seconds, method, cells, equations)
                for equations in ("shallow water", "green-naghdi")}).values()
            rows.append([f"`{method}`", f"{cells} x {cells}", without, within, within / without])
    show("Dispersion", ["method", "cells", "seconds without", "with", "ratio"], rows)
