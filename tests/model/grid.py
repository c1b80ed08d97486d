"""Points at the centres of equal cells, indexed [y, x], and steps in time on them."""

from dataclasses import dataclass
from typing import Any, Callable, Iterable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Field = Callable[..., Any]  # an array from x, or from x and y


@dataclass(frozen=True)
class Grid:
    """A line or a square. Unless it is periodic, no wave may reach its sides."""

    lower: float
    spacing: float
    cells: int
    dimension: int
    is_periodic: bool

    def points(self) -> Array:
        centres = self.lower + (np.arange(self.cells) + 0.5) * self.spacing
        return np.array(np.meshgrid(*self.dimension * [centres]))

    def values_and_slopes(self, field: Field) -> Array:
        """The field, and then its derivative along each axis times the spacing."""
        points, share = self.points(), 1e-4
        nudges = np.eye(self.dimension).reshape(2 * (self.dimension,) + self.dimension * (1,))
        return np.array([field(*points), *(
            (field(*points + nudge) - field(*points - nudge)) / (2 * share)
            for nudge in share * self.spacing * nudges)])

    def shifted(self, values: Array, axis: int, offset: int) -> Array:
        """What lies `offset` points further. A face has the index of the point before it."""
        return np.take(values, np.arange(self.cells) + offset, axis=-1 - axis,
                       mode="wrap" if self.is_periodic else "clip")

    def stencil(self, values: Array, axis: int, offsets: Iterable[int]) -> Array:
        return np.array([self.shifted(values, axis, offset) for offset in offsets])

    def step_length(self, cfl: float, velocities: Array, celerity: Array) -> float:
        return float(cfl * self.spacing / sum((abs(u) + celerity).max() for u in velocities))


def normal_first(dimension: int, axis: int) -> list[int]:
    """The order of a scalar and a vector's components that makes `axis` the first axis."""
    return [0, 2, 1] if axis == 1 else list(range(dimension + 1))


def central_slope(one: Array, other: Array, steepness: float) -> Array:
    """The monotonised mean of two differences."""
    size = np.minimum(steepness * np.minimum(abs(one), abs(other)), abs(one + other) / 2)
    return np.where(one * other > 0, np.sign(one) * size, 0)


def advance(state: Array, end: float, step_length: Callable[[Array], float],
            step: Callable[[Array, float], Array]) -> Array:
    left = end
    while left > 0:
        dt = min(step_length(state), left)
        state, left = step(state, dt), left - dt
    return state


def shu_osher_step(state: Array, dt: float, rate: Callable[[Array], Array],
                   limit: Callable[[Array], Array] = lambda state: state) -> Array:
    """The third-order SSP method. As in the paper, the rates see the state without its limit."""
    start = limit(state)
    first = start + dt * rate(state)
    second = (3 * start + limit(first) + dt * rate(first)) / 4
    return (start + 2 * (limit(second) + dt * rate(second))) / 3
