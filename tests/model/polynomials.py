"""The candidate polynomials of the WENO schemes, for scalars.

The first index runs along the stencil, with the wind. Slopes are derivatives times the spacing.
"""

from dataclasses import dataclass
from typing import Union

import numpy as np

from .grid import Array


@dataclass
class Candidates:
    values: list[Array]
    roughness: list[Array]
    linear_weights: tuple[float, float, float]

    def weights(self, epsilon: Union[float, Array], is_classic: bool) -> Array:
        """Those of Jiang and Shu if classic, and otherwise the Z weights."""
        beta = np.array(self.roughness)
        boost = (beta + epsilon) ** -2.0
        if not is_classic:
            boost = 1 + (beta[0] - beta[1]) ** 2 * boost
        weights = np.array([linear * factor for linear, factor in zip(self.linear_weights, boost)])
        return np.array(weights / weights.sum(axis=0))

    def blend(self, weights: Array) -> Array:
        return np.array((weights * self.values).sum(axis=0))


def weno_face(f: Array) -> Candidates:
    """Jiang and Shu's three parabolas on five points, at the face after the middle one."""
    rise, bend = np.diff(f, axis=0), np.diff(f, 2, axis=0)
    slopes = (rise[1] + bend[0] / 2, (rise[1] + rise[2]) / 2, rise[2] - bend[2] / 2)
    return Candidates([f[2] + s / 2 + b / 12 for s, b in zip(slopes, bend)],
                      [s ** 2 + 13 / 12 * b ** 2 for s, b in zip(slopes, bend)], (0.1, 0.6, 0.3))


def hermite_face(f: Array, s: Array) -> Candidates:
    """The paper's three cubics on three points, at the face after the middle one."""
    behind, ahead = np.diff(f, axis=0)
    values = [(f[0] + f[1]) / 2 + (s[0] + 5 * s[1]) / 6,
              (f[1] + f[2]) / 2 + (s[1] - s[2]) / 6,
              (f[0] + 10 * f[1] + f[2]) / 12 + s[1] / 2]
    # Each cubic's coefficients of the second and third degree, but for their signs.
    terms = [(s[0] + 2 * s[1] - 3 * behind, s[0] + s[1] - 2 * behind),
             (s[2] + 2 * s[1] - 3 * ahead, s[2] + s[1] - 2 * ahead),
             ((ahead - behind) / 2, (ahead + behind) / 2 - s[1])]
    return Candidates(values, [s[1] ** 2 + 13 / 3 * second ** 2 + 781 / 20 * third ** 2
                               for second, third in terms], (0.3, 0.3, 0.4))


def quintic_slope(f: Array, s: Array) -> Array:
    """The slope of the quintic on three points, at the face after the middle one."""
    return np.array((f[0] - 8 * f[1] + 7 * f[2]) / 4 + (s[0] - 2 * s[1] - 5 * s[2]) / 12)


def central_face(f: Array) -> Array:
    """The value at the middle of four points, which the mixed derivatives use."""
    return np.array((7 * (f[1] + f[2]) - f[0] - f[3]) / 12)


def limiter_slopes(f: Array, s: Array) -> Candidates:
    """The slopes of the limiter's three parabolas, at the middle of three points."""
    behind, ahead = np.diff(f, axis=0)
    slopes = [2 * behind - s[0], 2 * ahead - s[2], (behind + ahead) / 2]
    bends = [2 * (behind - s[0]), 2 * (ahead - s[2]), ahead - behind]
    return Candidates(slopes, [slope ** 2 + 13 / 12 * bend ** 2
                               for slope, bend in zip(slopes, bends)], (0.25, 0.25, 0.5))
