"""Where the runs, tables and figures go."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Mapping, Optional, Sequence

from matplotlib import pyplot

from ..runs import CASES, Result, Settings, study

METHODS = ("hweno classic", "weno classic", "hweno")
STYLES = {"hweno classic": {"color": "#0072b2", "marker": "s"},
          "weno classic": {"color": "#e69f00", "marker": "^"},
          "hweno": {"color": "#009e73", "marker": "o"}}


@dataclass
class Report:
    folder: Path
    small: bool  # to try the command out

    def runs(self, case: str, varied: Mapping[str, Sequence[object]],
             settings: Optional[Settings] = None, variant: str = "") -> list[Result]:
        return study(CASES / "paper" / f"{case}.prm", self.folder / "runs" / (case + variant),
                     varied, {"Output/Formats": "csv", **(settings or {})})

    def cells(self, *counts: int) -> str:
        return ", ".join(str(count // 10 if self.small else count) for count in counts)

    def table(self, name: str, header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
        lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
        lines.insert(1, "|" + "---|" * len(header))
        (self.folder / f"{name}.md").write_text("\n".join(lines) + "\n")
        print(f"\n{name}\n", *lines, sep="\n", flush=True)

    @staticmethod
    def panels(rows: int, columns: int, height: float = 3) -> tuple[Any, Any]:
        figure, axes = pyplot.subplots(rows, columns, figsize=(11, height * rows), squeeze=False,
                                       layout="constrained")
        return figure, axes

    def save(self, name: str, figure: Any) -> None:
        figure.savefig(self.folder / f"{name}.png", dpi=80)
        pyplot.close(figure)
