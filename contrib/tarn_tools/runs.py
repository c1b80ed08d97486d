"""Runs the tarn executable and reads its results."""

import csv
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence
from xml.etree import ElementTree

import meshio
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Table = dict[str, Array]
Settings = Mapping[str, object]

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "prm"
EXECUTABLE = Path(os.environ.get("TARN_EXECUTABLE", ROOT / "build" / "tarn"))

# Open MPI refuses root, and more ranks than cores, unless it is told otherwise.
MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # the same, from Open MPI 5
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    # All ranks are on one machine, and probing its networks brings warnings and takes seconds.
    "OMPI_MCA_btl": "^tcp,ofi,openib,uct",
    "OMPI_MCA_pml": "ob1",
}


def call(words: Sequence[object], ranks: int = 1, simd: str = "",
         program: Path = EXECUTABLE) -> "subprocess.CompletedProcess[str]":
    """Runs the program with these arguments, whatever its exit status."""
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    return subprocess.run(
        [*launcher, str(program), *map(str, words)],
        env={**os.environ, **MPI_ENVIRONMENT, "TARN_SIMD": simd},
        stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)


def as_options(settings: Optional[Settings]) -> list[str]:
    return [word for key, value in (settings or {}).items() for word in ("--set", f"{key}={value}")]


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def read_table(path: Path) -> Table:
    """The columns of a CSV file of numbers, with NaN for empty cells."""
    with path.open(newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    values = np.array([[cell or "nan" for cell in row] for row in rows], dtype=float)
    return dict(zip(names, values.T))


@dataclass
class Result:
    folder: Path

    @property
    def summary(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / "summary.json").read_text()))

    def table(self, name: str = "final") -> Table:
        return read_table(self.folder / f"{name}.csv")

    def grids(self, name: str = "final") -> Table:
        """The columns of a table without solid cells, indexed [y, x]."""
        shape = self.summary["shape"][::-1]
        return {key: column.reshape(shape) for key, column in self.table(name).items()}

    def snapshots(self, name: str) -> dict[float, Array]:
        """One quantity at each output time, for a grid without solid cells."""
        shape = self.summary["shape"][::-1]
        return {float(entry.attrib["timestep"]):
                meshio.read(self.folder / entry.attrib["file"]).point_data[name].reshape(shape)
                for entry in ElementTree.parse(self.folder / "solution.pvd").iter("DataSet")}

    @property
    def seconds(self) -> float:
        return float(self.summary["stepping_seconds"])

    @property
    def nanoseconds(self) -> float:
        """The stepping time for each point and step."""
        summary = self.summary
        return float(1e9 * summary["stepping_seconds"] / summary["steps"] / summary["cells"])


def run(case: Path, folder: Path, settings: Optional[Settings] = None, ranks: int = 1,
        simd: str = "", threads: int = 1) -> Result:
    """Runs a case that must succeed."""
    process = call([case, "--quiet", "--output", folder, "--threads", threads,
                    *as_options(settings)], ranks, simd)
    if process.returncode != 0:
        raise RuntimeError(f"{case} ended with status {process.returncode}:\n{process.stderr}")
    return Result(folder)


def study(case: Path, folder: Path, varied: Mapping[str, Sequence[object]],
          settings: Optional[Settings] = None, ranks: int = 1) -> list[Result]:
    """Runs a study that must succeed. Runs that the folder holds already are not repeated."""
    lists = [f"--vary={key}={'|'.join(map(str, values))}" for key, values in varied.items()]
    process = call(["study", case, "--output", folder, "--threads", 1, *lists,
                    *as_options(settings)], ranks)
    if process.returncode != 0:
        raise RuntimeError(f"the study of {case} failed:\n{process.stdout}{process.stderr}")
    return [Result(folder / row["folder"]) for row in read_rows(folder / "study.csv")]


def run_in_host(case: Path, folder: Path, settings: Settings, points_per_cell: int,
                ranks: int = 1) -> tuple[float, float]:
    """Runs a case on a p4est mesh. Returns the seconds of its steps and of a two-way exchange."""
    words = [case, folder, points_per_cell, *as_options(settings)[1::2]]
    process = call(words, ranks, program=EXECUTABLE.with_name("host_benchmark"))
    if process.returncode != 0:
        raise RuntimeError(f"{case} failed in the host:\n{process.stderr}")
    advance, exchange = map(float, process.stdout.split())
    return advance, exchange


def instruction_sets() -> list[str]:
    return call(["--version"]).stdout.splitlines()[1].split(": ")[1].split(", ")


def precisions() -> list[str]:
    return call(["--version"]).stdout.splitlines()[2].split(": ")[1].split(", ")
