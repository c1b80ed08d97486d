"""The cases of prm/paper/ and prm/verification/, typed in again from their sources."""

from dataclasses import dataclass, replace

import numpy as np
from numpy import cos, exp, pi, sin, where

from .grid import Array, Field, Grid


@dataclass(frozen=True)
class Example:
    """The domain is periodic or endless, and `bounds` is the part of it that is shown."""

    bounds: tuple[float, float]
    end: float
    bed: Field
    surface: Field
    discharges: tuple[Field, ...]
    is_periodic: bool = False
    gravity: float = 9.812
    epsilon: float = 1e-6  # of the classic methods' weights

    def _margin(self, cells: int) -> int:
        """No wave of these examples gets a tenth of the domain beyond it."""
        return 0 if self.is_periodic else cells // 10

    def grid(self, cells: int) -> Grid:
        spacing, margin = (self.bounds[1] - self.bounds[0]) / cells, self._margin(cells)
        return Grid(self.bounds[0] - margin * spacing, spacing, cells + 2 * margin,
                    len(self.discharges), self.is_periodic)

    def shown(self, values: Array, cells: int) -> Array:
        inside = slice(self._margin(cells), self._margin(cells) + cells)
        return values[..., inside] if len(self.discharges) == 1 else values[..., inside, inside]

    def profile(self, water: Array) -> dict[str, Array]:
        """A solution in 1D, as the columns of Tarn's final.csv."""
        depth, discharge = water
        x, = self.shown(self.grid(len(depth)).points(), len(depth))
        return {"x": x, "surface": depth + self.bed(x), "discharge_x": discharge}

    def start(self, grid: Grid) -> tuple[Array, Array]:
        """The bed, and the surface and discharges. A dry point's surface is its bed."""
        bed, surface, *discharges = (
            field(*grid.points()) for field in (self.bed, self.surface, *self.discharges))
        return bed, np.array([np.maximum(surface, bed), *discharges])


def _zero(x: Array, *_: Array) -> Array:
    return np.zeros_like(x)


SMOOTH_1D = Example(
    (0, 1), 0.1, is_periodic=True,
    bed=lambda x: sin(pi * x) ** 2,
    surface=lambda x: sin(pi * x) ** 2 + 5 + exp(cos(2 * pi * x)),
    discharges=(lambda x: sin(cos(2 * pi * x)),))

SMOOTH_2D = Example(
    (0, 1), 0.05, is_periodic=True,
    bed=lambda x, y: sin(2 * pi * x) + sin(2 * pi * y),
    surface=lambda x, y: (sin(2 * pi * x) + sin(2 * pi * y)
                          + 10 + exp(sin(2 * pi * x)) * cos(2 * pi * y)),
    discharges=(lambda x, y: sin(cos(2 * pi * x)) * sin(2 * pi * y),
                lambda x, y: cos(2 * pi * x) * cos(sin(2 * pi * y))))


def _pulse(height: float) -> Example:
    return Example(
        (0, 2), 0.2, discharges=(_zero,),
        bed=lambda x: where(abs(x - 1.5) <= 0.1, (cos(10 * pi * (x - 1.5)) + 1) / 4, 0),
        surface=lambda x: where(abs(x - 1.15) <= 0.05, 1 + height, 1))


def _tangs_hump(x: Array) -> Array:
    return where(abs(x - 1) <= 1, 0.3 * cos(pi / 2 * (x - 1)) ** 30, 0)


def _dam_break(end: float) -> Example:
    return Example(
        (0, 1500), end, discharges=(_zero,),
        bed=lambda x: where(abs(x - 750) <= 1500 / 8, 8.0, 0),
        surface=lambda x: where(x <= 750, 20.0, 15))


SHOCKS = {
    "pulse of 0.2": _pulse(0.2),
    "pulse of 1e-3": replace(_pulse(1e-3), epsilon=1e-10),
    "wavy bed": Example(
        (-10, 10), 1, bed=_tangs_hump, surface=lambda x: where(x <= 1, 2, 0.35),
        discharges=(lambda x: where(x <= 1, 2 - _tangs_hump(x), 0),)),
    "dam break, t = 15": _dam_break(15),
    "dam break, t = 60": _dam_break(60),
}

RITTER = Example((0, 10), 6, gravity=9.81, bed=_zero, discharges=(_zero,),
                 surface=lambda x: where(x < 5, 0.005, 0))


def ritters_depth(x: Array) -> Array:
    celerity = np.sqrt(RITTER.gravity * 0.005)
    return np.array(np.clip((2 * celerity - (x - 5) / RITTER.end) / 3, 0, celerity) ** 2
                    / RITTER.gravity)


def _bowl(x: Array, y: Array) -> Array:
    return 0.1 * ((x - 2) ** 2 + (y - 2) ** 2 - 1)


def _plane(x: Array, _: Array) -> Array:
    return 0.1 * (x - 2.25)


def thackers_depth(x: Array, y: Array) -> Array:
    """At the start, and after each period."""
    return np.maximum(_plane(x, y) - _bowl(x, y), 0)


_FREQUENCY = np.sqrt(2 * 9.81 * 0.1)
THACKER = Example((0, 4), 6 * pi / _FREQUENCY, gravity=9.81, bed=_bowl, surface=_plane,
                  discharges=(_zero, lambda x, y: _FREQUENCY / 2 * thackers_depth(x, y)))
