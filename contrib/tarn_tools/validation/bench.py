"""Runs the cases of prm/validation/, and holds their figures to their targets."""

import shutil
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from ..paper.report import Report
from ..runs import CASES, Result, Settings, Table, read_table, study

TARN = {"color": "#009e73", "label": "Tarn"}
MEASURED = {"color": "k", "label": "measured", "linewidth": 0.8}
OTHERS = ("#0072b2", "#e69f00", "#cc79a7")


@dataclass
class Bench(Report):
    data: Optional[Path] = None
    misses: list[str] = field(default_factory=list)

    def file(self, name: str) -> Path:
        if self.data is None:
            raise SystemExit(f"{name} is needed. Name the folder of measured data with --data.")
        return self.data / name

    def read(self, name: str) -> Table:
        return read_table(self.file(name))

    def run(self, case: str, settings: Optional[Settings] = None, variant: str = "") -> Result:
        """Runs a copy of the case beside links to the data. A finished run is not repeated."""
        cases = self.folder / "cases"
        cases.mkdir(parents=True, exist_ok=True)
        for folder in self.data.iterdir() if self.data else ():
            if not (cases / folder.name).exists():
                (cases / folder.name).symlink_to(folder.resolve())
        source, = CASES.glob(f"v*/{case}.prm")
        copy = Path(shutil.copy(source, cases))
        return study(copy, self.folder / "runs" / (case + variant),
                     {"Scheme/Method": ["hweno"]}, {"Output/Formats": "csv", **(settings or {})})[0]

    def require(self, what: str, value: float, limit: float, at_least: bool = False) -> None:
        holds = value >= limit if at_least else value <= limit
        line = f"{what}: {value:.4g}, at {'least' if at_least else 'most'} {limit:.4g}"
        print("ok  " if holds else "MISS", line, flush=True)
        if not holds:
            self.misses.append(line)

    def require_balance(self, what: str, result: Result, limit: float = 1e-11) -> None:
        start, end, added = (result.summary[f"volume_{key}"]
                             for key in ("initial", "final", "added"))
        self.require(f"{what}, volume balance", abs(end - start - added) / max(start, end), limit)
