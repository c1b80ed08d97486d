"""Fine references for 1D flow with shocks, by a method that Tarn does not have.

It is the f-wave propagation method: Roe's waves of the flux, limited, in one Lax-Wendroff stage.
"""

import numpy as np

from .examples import Example
from .grid import Array, Grid, advance, central_slope

SLOW_AND_FAST = np.array([[-1], [1]])


def _step(water: Array, bed: Array, grid: Grid, gravity: float, dt: float) -> Array:
    def jump(values: Array) -> Array:
        return grid.shifted(values, 0, 1) - values

    def mean(values: Array) -> Array:
        return values + jump(values) / 2

    depth, discharge = water[0] - bed, water[1]
    velocity, celerity = discharge / depth, np.sqrt(gravity * depth)
    speeds = (mean(celerity * velocity) / mean(celerity)
              + SLOW_AND_FAST * np.sqrt(gravity * mean(depth)))

    def strengths(mass: Array, momentum: Array) -> Array:
        return np.array(SLOW_AND_FAST * (momentum - speeds[::-1] * mass) / (speeds[1] - speeds[0]))

    # The equations leave the push of a step in the bed open. Here it is the hydrostatic pressure
    # under the mean of the two surfaces, as the paper's source term suggests.
    waves = strengths(jump(discharge),
                      jump(discharge * velocity) + gravity * mean(depth) * jump(water[0]))
    upwind = np.where(speeds > 0, grid.shifted(waves, 0, -1), grid.shifted(waves, 0, 1))
    courant = dt / grid.spacing * abs(speeds)
    correction = np.sign(speeds) * (1 - courant) * central_slope(waves, upwind, steepness=2) / 2

    # A fan that spans the speed zero needs viscosity, or it would stand as a jump.
    before, after = grid.stencil(velocity + SLOW_AND_FAST * celerity, 0, (0, 1))
    correction -= np.maximum(np.minimum(-before, after), 0) * strengths(*jump(water)) / 2

    westward, eastward = (
        np.array([part.sum(axis=0), (speeds * part).sum(axis=0)])
        for part in (waves * (speeds <= 0) + correction, waves * (speeds > 0) - correction))
    # The bed's push changes with the depth during the step, and each side gets half of that.
    for share in (westward, eastward):
        share[1] -= gravity * jump(bed) * jump(discharge) * dt / grid.spacing / 4
    return water - dt / grid.spacing * (westward + grid.shifted(eastward, 0, -1))


def solve(example: Example, cells: int) -> Array:
    """The depth and the discharge at the end."""
    grid, gravity = example.grid(cells), example.gravity
    bed, start = example.start(grid)

    def step_length(water: Array) -> float:
        depth = water[0] - bed
        return grid.step_length(0.9, water[1:] / depth, np.sqrt(gravity * depth))

    water = advance(start, example.end, step_length,
                    lambda water, dt: _step(water, bed, grid, gravity, dt))
    water[0] -= bed
    return example.shown(water, cells)
