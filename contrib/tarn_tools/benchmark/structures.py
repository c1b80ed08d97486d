"""What levees and culverts cost."""

from functools import partial

from .timer import Timer, show


def case_of(cells: int, spacing: float, crest: float, has_culverts: bool) -> str:
    """A wet square with waves. Oblique levees cross it, 1,000 km of them on 1,000 x 1,000 cells."""
    side = cells * spacing
    count = max(round(cells**2 / side / 1.25), 1)  # Each is 1.25 sides long.
    levees, culverts = [], []
    for n in range(count if crest > 0 else 0):
        x = side * (n + 0.5) / count * 0.625
        levees.append(f"l{n}: {x}, 0, {x + 0.375 * side}, {side / 2}, {x}, {side}, crest={crest}")
    for n in range(cells if levees and has_culverts else 0):
        y = (n + 0.5) * spacing
        x = side * (n % count + 0.5) / count * 0.625 + 0.75 * min(y, side - y)
        culverts.append(f"c{n}: {max(x - 2 * spacing, 1)}, {y}, {min(x + 2 * spacing, side - 1)}, "
                        f"{y}, diameter=1")
    return f"""
subsection Domain
  set Upper corner = {side}, {side}
  set Cells = {cells}, {cells}
end
subsection Physics
  set Manning = 0.03
end
subsection Initial state
  set Surface = 2 + 0.2*sin(x/{10 * spacing})*cos(y/{13 * spacing})
end
subsection Structures
  set Levees = {"; ".join(levees)}
  {"set Culverts = " + "; ".join(culverts) if culverts else ""}
end
"""


def structures(timer: Timer) -> None:
    def nanoseconds(method: str, spacing: float, crest: float) -> float:
        case = timer.folder / "structures.prm"
        case.write_text(case_of(timer.cells(1000), spacing, crest, True))
        return timer.run(case, {
            "Scheme/Method": method, "Output/Formats": "", "Time/End":
                spacing * (1 if method == "hweno" else 6),
            "Time/Integrator": "ssprk3" if method == "hweno" else "hancock"}).nanoseconds

    rows = []
    for method in ("hweno", "muscl"):
        for spacing in (30, 10):
            crests = {"none": 0, "holding": 3, "drowned": 1.5}
            times = timer.least({name: partial(nanoseconds, method, spacing, crest)
                                 for name, crest in crests.items()})
            rows.append([method, spacing, times["none"], times["holding"] / times["none"],
                         times["drowned"] / times["none"]])
    show("1,000 km of levee and 1,000 culverts on a million wet cells",
         ["method", "cells (m)", "ns for a cell and step without", "times that, holding",
          "times that, drowned"], rows)
