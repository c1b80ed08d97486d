"""The model's mean absolute errors in the depth, against exact and Fourier solutions."""

import csv
from pathlib import Path
from typing import NamedTuple

from tarn_tools.fourier import accuracy_test

from . import examples, high_order, shore
from .grid import Field

TABLE = Path(__file__).with_name("errors.csv")
SMOOTH = {"accuracy_1d": examples.SMOOTH_1D, "accuracy_2d": examples.SMOOTH_2D}
DRY: dict[str, tuple[examples.Example, Field]] = {
    "ritter": (examples.RITTER, examples.ritters_depth),
    "thacker": (examples.THACKER, examples.thackers_depth)}


class Run(NamedTuple):
    case: str
    method: str
    cells: int
    cfl: float = 0.6


STORED_RUNS = [
    *(Run(case, method, cells)
      for case, sizes in (("accuracy_1d", (25, 100, 800)), ("accuracy_2d", (25, 50)))
      for method in ("hweno classic", "weno classic") for cells in sizes),
    *(Run("accuracy_2d", "hweno", cells) for cells in (25, 50, 100, 200)),
    *(Run("accuracy_2d", "hweno", cells, 0.15) for cells in (50, 100)),
    Run("ritter", "muscl", 400), Run("thacker", "muscl", 25), Run("thacker", "muscl", 100)]


def compute(run: Run) -> float:
    if run.case in SMOOTH:
        depth = high_order.solve(SMOOTH[run.case], run.cells, run.method, run.cfl)[0]
        exact = accuracy_test(depth.ndim, run.cells)[0]
    else:
        example, solution = DRY[run.case]
        depth = shore.solve(example, run.cells, run.cfl)[0]
        exact = example.shown(solution(*example.grid(run.cells).points()), run.cells)
    return float(abs(depth - exact).mean())


def stored() -> dict[Run, float]:
    with TABLE.open(newline="") as file:
        _, *rows = csv.reader(file)
    return {Run(case, method, int(cells), float(cfl)): float(error)
            for case, method, cells, cfl, error in rows}


def store() -> None:
    lines = [",".join([*Run._fields, "error"])]
    for run in STORED_RUNS:
        lines.append(",".join([*map(str, run), f"{compute(run):.4e}"]))
        print(lines[-1], flush=True)
    TABLE.write_text("\n".join(lines) + "\n")
