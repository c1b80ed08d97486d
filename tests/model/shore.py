"""The second-order scheme that the default method uses at shores, here at every face.

It is the hydrostatic reconstruction of Chen and Noelle (2017), with limited slopes and an HLL flux.
"""

import numpy as np

from .examples import Example
from .grid import Array, Grid, advance, central_slope, normal_first, shu_osher_step

DRY_DEPTH = 1e-6
STEEPNESS = 1.8


def _velocities(water: Array) -> Array:
    return np.where(water[0] > DRY_DEPTH, water[1:] / np.maximum(water[0], DRY_DEPTH), 0)


def _hll(depths: Array, velocities: Array, gravity: float) -> Array:
    """The first index is the side of the face. What moves across goes with the water."""
    normal, celerities = velocities[:, 0], np.sqrt(gravity * depths)
    slow = np.minimum((normal - celerities).min(axis=0), 0)
    fast = np.maximum((normal + celerities).max(axis=0), 1e-100)
    discharges = depths * normal
    mass, momentum = (
        (fast * fluxes[0] - slow * fluxes[1] + slow * fast * (held[1] - held[0])) / (fast - slow)
        for held, fluxes in ((depths, discharges),
                             (discharges, discharges * normal + gravity / 2 * depths ** 2)))
    return np.array([mass, momentum, *mass * np.where(mass > 0, *velocities[:, 1:])])


def _rate_along(water: Array, bed: Array, grid: Grid, axis: int, gravity: float) -> Array:
    centres = np.array([water[0], water[0] + bed, *_velocities(water)])
    behind, ahead = np.diff(grid.stencil(centres, axis, (-1, 0, 1)), axis=0)
    change = central_slope(behind, ahead, STEEPNESS) / 2
    sides = np.array([centres + change, grid.shifted(centres - change, axis, 1)])
    depths, surfaces = sides[:, 0], sides[:, 1]
    beds = surfaces - depths
    sill = np.minimum(beds.max(axis=0), surfaces.min(axis=0))
    over_sill = np.maximum(np.minimum(surfaces - sill, depths), 0)

    leaving, entering = np.array(2 * [_hll(over_sill, sides[:, 2:], gravity)])
    pushes = gravity * (depths + over_sill) / 2 * (sill - beds)
    leaving[1] += pushes[0]
    entering[1] += pushes[1]
    gain = grid.shifted(entering, axis, -1) - leaving
    gain[1] -= 2 * gravity * water[0] * (change[1] - change[0])
    return np.array(gain / grid.spacing)


def solve(example: Example, cells: int, cfl: float) -> Array:
    """The depth and the discharges at the end."""
    grid = example.grid(cells)
    bed, start = example.start(grid)
    start[0] -= bed

    def rate(water: Array) -> Array:
        total = np.zeros_like(water)
        for axis in range(grid.dimension):
            order = normal_first(grid.dimension, axis)
            total[order] += _rate_along(water[order], bed, grid, axis, example.gravity)
        return total

    def step_length(water: Array) -> float:
        return grid.step_length(cfl, _velocities(water), np.sqrt(example.gravity * abs(water[0])))

    def step(water: Array, dt: float) -> Array:
        water = shu_osher_step(water, dt, rate)
        water[1:] *= water[0] > DRY_DEPTH
        return water

    return example.shown(advance(start, example.end, step_length, step), cells)
