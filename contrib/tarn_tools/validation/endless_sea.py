"""Fourier solutions of open_side.prm and absorbing_layer.prm, as if their sides were not there."""

from dataclasses import dataclass
from typing import Iterator, Sequence

import numpy as np

from ..fourier import evolve, interpolate
from ..runs import Array

GRAVITY, DEPTH, HEIGHT = 9.81, 10, 0.01


@dataclass
class Sea:
    """Its period along x is so long that no wave comes round again."""

    west: float
    periods: list[float]
    start: Array  # the depth and the velocities

    def surfaces(self, axes: Sequence[Array], interval: int) -> Iterator[Array]:
        """At the start and after each interval, on the grid with these coordinates."""
        shares = [(places - lower) / period
                  for places, lower, period in zip(axes, (self.west, 0), self.periods)]
        state, bed = self.start, np.array(-DEPTH)
        while True:
            yield interpolate(state[0] + bed, shares)
            state = evolve(state, bed, self.periods, GRAVITY, interval, 2 * interval)


def head_on_pulse() -> Sea:
    x = np.linspace(0, 2000, 201, endpoint=False)
    wave = HEIGHT * np.exp(-((x - 500) / 80) ** 2)
    return Sea(0, [2000], np.array([DEPTH + wave, wave * np.sqrt(GRAVITY / DEPTH)]))


def oblique_train() -> Sea:
    x, y = np.meshgrid(np.linspace(-1200, 3600, 175, endpoint=False),
                       np.linspace(0, 200, 7, endpoint=False))
    wave = HEIGHT * np.exp(-((x - 300) / 250) ** 2) * np.cos(2 * np.pi / 200 * (x + y))
    velocity = wave * np.sqrt(GRAVITY / DEPTH / 2)
    return Sea(-1200, [4800, 200], np.array([DEPTH + wave, velocity, velocity]))
