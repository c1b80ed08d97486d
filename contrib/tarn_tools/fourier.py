"""Fourier solutions of the paper's two smooth periodic tests.

They share no formula with Tarn: they solve for depth and velocity, in the vector-invariant form of
the equations.
"""

from functools import cache
from typing import Callable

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


def _derivative(values: Array, axis: int) -> Array:
    n = values.shape[axis]
    modes = np.fft.rfft(values, axis=axis).swapaxes(axis, -1) * 1j * TURN * np.arange(n // 2 + 1)
    return np.fft.irfft(modes, n).swapaxes(axis, -1)


@cache
def _solution_1d() -> Array:
    x = np.arange(1215) / 1215
    bed, depth = np.sin(np.pi * x) ** 2, 5 + np.exp(np.cos(TURN * x))

    def rate(state: Array) -> Array:
        h, u = state
        return -_derivative(np.array([h * u, u * u / 2 + GRAVITY * (h + bed)]), 1)

    h, u = _integrate(rate, np.array([depth, np.sin(np.cos(TURN * x)) / depth]), 0.1, 2500)
    return np.array([h, h * u])


@cache
def _solution_2d() -> Array:
    x, y = np.meshgrid(np.arange(147) / 147 * TURN, np.arange(147) / 147 * TURN)
    bed, depth = np.sin(x) + np.sin(y), 10 + np.exp(np.sin(x)) * np.cos(y)

    def rate(state: Array) -> Array:
        h, u, v = state
        head = (u * u + v * v) / 2 + GRAVITY * (h + bed)
        along_x = _derivative(np.array([h * u, head, v]), 2)
        along_y = _derivative(np.array([h * v, head, u]), 1)
        spin = along_x[2] - along_y[2]
        return np.array([-along_x[0] - along_y[0], spin * v - along_x[1], -spin * u - along_y[1]])

    start = [depth, np.sin(np.cos(x)) * np.sin(y) / depth, np.cos(x) * np.cos(np.sin(y)) / depth]
    h, u, v = _integrate(rate, np.array(start), 0.05, 180)
    return np.array([h, h * u, h * v])


def _at_centres(values: Array, cells: int) -> Array:
    """The trigonometric interpolant at the cell centres, along every axis."""
    n = len(values)
    waves = np.exp(1j * TURN * np.outer((np.arange(cells) + 0.5) / cells, np.fft.fftfreq(n, 1 / n)))
    modes = np.fft.fftn(values) / values.size
    return np.array((waves @ modes if values.ndim == 1 else waves @ modes @ waves.T).real)


def errors(result: Result) -> dict[str, Array]:
    """The absolute error at each point of a run of accuracy_1d.prm or accuracy_2d.prm."""
    grids = result.grids()
    exact = _solution_1d() if grids["depth"].ndim == 1 else _solution_2d()
    return {name: np.abs(grids[name] - _at_centres(values, len(grids[name])))
            for name, values in zip(("depth", "discharge_x", "discharge_y"), exact)}


def depth_error(result: Result) -> float:
    return float(errors(result)["depth"].mean())
