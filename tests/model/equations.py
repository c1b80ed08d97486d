"""The shallow water equations along one axis, in the paper's pre-balanced form.

A vector's components are the surface, the normal discharge and, in 2D, the discharge across.
"""

from dataclasses import dataclass

import numpy as np

from .grid import Array


def flux(water: Array, bed: Array, gravity: float) -> Array:
    surface, discharges = water[0], water[1:]
    momentum = discharges * discharges[0] / (surface - bed)
    momentum[0] += gravity * surface * (surface / 2 - bed)
    return np.array([discharges[0], *momentum])


def flux_slope(water: Array, bed: Array, slopes: Array, bed_slope: Array, gravity: float) -> Array:
    """The flux's slope in any direction, from the slopes in that direction."""
    depth, depth_slope = water[0] - bed, slopes[0] - bed_slope
    velocities = water[1:] / depth
    momentum = velocities * (slopes[1] - velocities[0] * depth_slope) + velocities[0] * slopes[1:]
    momentum[0] += gravity * (depth * slopes[0] - water[0] * bed_slope)
    return np.array([slopes[1], *momentum])


@dataclass
class Waves:
    """The characteristic basis: the slow wave, the fast one and, in 2D, the shear."""

    velocities: Array
    celerity: Array

    def strengths(self, vectors: Array) -> Array:
        """Of each vector of a stencil."""
        mass = vectors[:, :1]
        relative = vectors[:, 1:] - self.velocities * mass
        normal = relative[:, :1] / self.celerity
        return np.concatenate([(mass - normal) / 2, (mass + normal) / 2, relative[:, 1:]], axis=1)

    def vector(self, strengths: Array) -> Array:
        slow, fast, *shear = strengths
        relative = np.array([self.celerity * (fast - slow), *shear])
        return np.array([slow + fast, *(relative + self.velocities * (slow + fast))])

    def scales(self, mass: Array) -> Array:
        """The size of each strength, for vectors whose first component has the size `mass`."""
        return np.array([mass, mass, mass * self.celerity][:len(self.velocities) + 1])
