"""The finite difference schemes on wet ground: `hweno classic`, `weno classic` and `hweno`.

`hweno` has Z weights at every face. It lacks the linear weights on smooth flow, the limiter's wider
epsilon, the lesser damping of shear and the damping on rough beds, so Tarn should be no worse.
"""

from typing import Union

import numpy as np

from . import polynomials
from .equations import Waves, flux, flux_slope
from .examples import Example
from .grid import Array, advance, normal_first, shu_osher_step


class Scheme:
    """A state is indexed [value or slope along an axis, component, y, x]."""

    def __init__(self, example: Example, cells: int, method: str) -> None:
        self.example, self.grid = example, example.grid(cells)
        self.is_classic, self.is_hermite = method != "hweno", method != "weno classic"
        self.bed = self.grid.values_and_slopes(example.bed)

    def speeds(self, water: Array) -> tuple[Array, Array]:
        depth = water[0] - self.bed[0]
        return water[1:] / depth, np.sqrt(self.example.gravity * depth)

    def epsilon(self, scales: Array) -> Union[float, Array]:
        return self.example.epsilon if self.is_classic else 1e-12 * scales ** 2

    def roe_waves(self, water: Array, axis: int) -> Waves:
        velocities, celerities = (self.grid.stencil(a, axis, (0, 1)) for a in self.speeds(water))
        return Waves((celerities[:, None] * velocities).sum(axis=0) / celerities.sum(axis=0),
                     np.sqrt((celerities ** 2).mean(axis=0)))

    def faces(self, state: Array, bed: Array, axis: int) -> tuple[Array, Array, Array]:
        """The flux and the bed at each face, both shaped like a state, and the face's datum."""
        grid, gravity = self.grid, self.example.gravity
        offsets = range(-1, 3) if self.is_hermite else range(-2, 4)
        waves = self.roe_waves(state[0], axis)
        velocities, celerity = self.speeds(state[0])
        fastest = grid.stencil(abs(velocities[0]) + celerity, axis, offsets)
        alpha = fastest.max() if self.is_classic else fastest.max(axis=0)
        datum = grid.stencil(state[0, 0], axis, (0, 1)).mean(axis=0) * (not self.is_classic)
        epsilon = self.epsilon(waves.scales(waves.celerity ** 3 / gravity))

        water, ground = grid.stencil(state, axis, offsets), grid.stencil(bed, axis, offsets)
        water[:, 0, 0] -= datum
        ground[:, 0] -= datum
        fluxes = np.array([
            [flux(u[0], b[0], gravity),
             *(flux_slope(u[0], b[0], *slopes, gravity) for slopes in zip(u[1:], b[1:]))]
            for u, b in zip(water, ground)])
        beds = np.zeros_like(fluxes)
        beds[:, :, 1] = ground

        face_flux, face_bed = np.zeros_like(state), np.zeros_like(state)
        for wind in (1, -1):
            split_flux = ((fluxes + wind * alpha * water) / 2)[::wind][:-1]
            split_bed = (beds / 2)[::wind][:-1]
            # The bed takes the weights of the flux, which is what balances the two.
            weights = self.candidates(split_flux, waves, wind).weights(epsilon, self.is_classic)
            for face, split in ((face_flux, split_flux), (face_bed, split_bed)):
                face[0] += waves.vector(self.candidates(split, waves, wind).blend(weights))
                if self.is_hermite:
                    face[1] += wind * polynomials.quintic_slope(split[:, 0], wind * split[:, 1])
        if self.is_hermite:
            face_flux[2:] = polynomials.central_face(fluxes[:, 2:])
            face_bed[2:] = polynomials.central_face(beds[:, 2:])
        if not self.is_classic:
            face_bed[:, ::2] = 0  # The bed enters the normal momentum only.
        return face_flux, face_bed, datum

    def candidates(self, stencil: Array, waves: Waves, wind: int) -> polynomials.Candidates:
        values = waves.strengths(stencil[:, 0])
        if not self.is_hermite:
            return polynomials.weno_face(values)
        return polynomials.hermite_face(values, wind * waves.strengths(stencil[:, 1]))

    def rate_along(self, state: Array, bed: Array, axis: int) -> Array:
        gravity = self.example.gravity

        def outflow(face_flux: Array, face_bed: Array, datum: Array) -> Array:
            """The terms with the datum alone undo its shift of the flux and the bed."""
            height, surface_slopes = state[0, 0] - datum, state[1:, :1]
            total = face_flux + gravity * height * face_bed
            total[0, 1] -= gravity / 2 * height ** 2 * (not self.is_classic)
            total[1:] += gravity * surface_slopes * face_bed[0]
            total[1:, 1] += gravity * surface_slopes[:, 0] * datum
            return np.array(total)

        after = self.faces(state, bed, axis)
        before = (self.grid.shifted(values, axis, -1) for values in after)
        return (outflow(*before) - outflow(*after)) / self.grid.spacing

    def rate(self, state: Array) -> Array:
        total = np.zeros_like(state)
        for axis in range(self.grid.dimension):
            order = normal_first(self.grid.dimension, axis)
            turned = np.ix_(order, order)
            total[turned] += self.rate_along(state[turned], self.bed[order], axis)
        if not self.is_hermite:
            total[1:] = 0
        return total

    def limit(self, state: Array) -> Array:
        limited = state.copy()
        for axis in range(self.grid.dimension if self.is_hermite else 0):
            order = normal_first(self.grid.dimension, axis)
            waves = Waves(*self.speeds(state[0, order]))
            slopes = polynomials.limiter_slopes(*(
                waves.strengths(self.grid.stencil(state[part, order], axis, (-1, 0, 1)))
                for part in (0, 1 + axis)))
            epsilon = self.epsilon(waves.scales(state[0, 0] - self.bed[0]))
            weights = slopes.weights(epsilon, self.is_classic)
            limited[1 + axis, order] = waves.vector(slopes.blend(weights))
        return limited

    def step(self, state: Array, dt: float) -> Array:
        if self.is_classic:
            return shu_osher_step(state, dt, self.rate, self.limit)
        return self.limit(shu_osher_step(state, dt, self.rate))


def solve(example: Example, cells: int, method: str, cfl: float = 0.6) -> Array:
    """The depth and the discharges at the end."""
    scheme = Scheme(example, cells, method)
    start = np.stack([scheme.grid.values_and_slopes(field)
                      for field in (example.surface, *example.discharges)], axis=1)
    water = advance(start, example.end,
                    lambda state: scheme.grid.step_length(cfl, *scheme.speeds(state[0])),
                    scheme.step)[0]
    water[0] -= scheme.bed[0]
    return example.shown(water, cells)
