"""Fourier solutions of smooth periodic flows, such as the paper's two accuracy tests.

They share no formula with Tarn: they solve for depth and velocity, in the vector-invariant form of
the equations.
"""

from functools import cache
from typing import Callable, Sequence

import numpy as np

from .runs import Array, Result

GRAVITY = 9.812
TURN = 2 * np.pi


def _integrate(rate: Callable[[Array], Array], state: Array, end: float, steps: int) -> Array:
    """Gragg's midpoint rule, extrapolated to order six."""
    for _ in range(steps):
        first = rate(state)
        estimates = []
        for parts in (2, 4, 6):
            dt = end / steps / parts
            before, now = state, state + dt * first
            for _ in range(parts - 1):
                before, now = now, before + 2 * dt * rate(now)
            estimates.append(now)
        state = estimates[0] / 24 - estimates[1] * 16 / 15 + estimates[2] * 81 / 40
    return state


def _derivative(values: Array, axis: int, period: float) -> Array:
    n = values.shape[axis]
    wavenumbers = TURN / period * np.arange(n // 2 + 1)
    modes = np.fft.rfft(values, axis=axis).swapaxes(axis, -1) * 1j * wavenumbers
    return np.fft.irfft(modes, n).swapaxes(axis, -1)


def evolve(start: Array, bed: Array, periods: Sequence[float], gravity: float, time: float,
           steps: int) -> Array:
    """The depth and the velocities after this time, indexed [x] or [y, x]."""
    def along_line(state: Array) -> Array:
        h, u = state
        return -_derivative(np.array([h * u, u * u / 2 + gravity * (h + bed)]), 1, periods[0])

    def in_plane(state: Array) -> Array:
        h, u, v = state
        head = (u * u + v * v) / 2 + gravity * (h + bed)
        along_x = _derivative(np.array([h * u, head, v]), 2, periods[0])
        along_y = _derivative(np.array([h * v, head, u]), 1, periods[1])
        spin = along_x[2] - along_y[2]
        return np.array([-along_x[0] - along_y[0], spin * v - along_x[1], -spin * u - along_y[1]])

    return _integrate(along_line if len(periods) == 1 else in_plane, start, time, steps)


def interpolate(values: Array, shares: Sequence[Array]) -> Array:
    """The trigonometric interpolant at these shares of the period, along x and then along y."""
    modes = np.fft.fftn(values) / values.size
    for places, n in zip(shares, values.shape[::-1]):
        modes = (modes @ np.exp(1j * TURN * np.outer(np.fft.fftfreq(n, 1 / n), places))).T
    return np.array(modes.real)


@cache
def _solution_1d() -> Array:
    x = np.arange(1215) / 1215
    bed, depth = np.sin(np.pi * x) ** 2, 5 + np.exp(np.cos(TURN * x))
    start = [depth, np.sin(np.cos(TURN * x)) / depth]
    h, u = evolve(np.array(start), bed, [1], GRAVITY, 0.1, 2500)
    return np.array([h, h * u])


@cache
def _solution_2d() -> Array:
    x, y = np.meshgrid(np.arange(147) / 147 * TURN, np.arange(147) / 147 * TURN)
    bed, depth = np.sin(x) + np.sin(y), 10 + np.exp(np.sin(x)) * np.cos(y)
    start = [depth, np.sin(np.cos(x)) * np.sin(y) / depth, np.cos(x) * np.cos(np.sin(y)) / depth]
    h, u, v = evolve(np.array(start), bed, [1, 1], GRAVITY, 0.05, 180)
    return np.array([h, h * u, h * v])


def accuracy_test(dimension: int, cells: int) -> Array:
    """The depth and the discharges of accuracy_1d.prm or accuracy_2d.prm, at the cell centres."""
    centres = dimension * [(np.arange(cells) + 0.5) / cells]
    solution = _solution_1d() if dimension == 1 else _solution_2d()
    return np.array([interpolate(values, centres) for values in solution])


def errors(result: Result) -> dict[str, Array]:
    """The absolute error at each point of a run of accuracy_1d.prm or accuracy_2d.prm."""
    grids = result.grids()
    exact = accuracy_test(grids["depth"].ndim, len(grids["depth"]))
    return {name: np.abs(grids[name] - values)
            for name, values in zip(("depth", "discharge_x", "discharge_y"), exact)}


def depth_error(result: Result) -> float:
    return float(errors(result)["depth"].mean())
