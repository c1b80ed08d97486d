"""An ocean of even depth across the date line, whose level of rest is not 0."""

import numpy as np

RADIUS, DEPTH, LEVEL = 6371000, 4000, 3
SPEED = np.sqrt(9.81 * DEPTH)
SOURCE, HUMP_WIDTH = (185, 40), RADIUS * np.radians(2.5)


def hump_at(longitude, latitude):
    """2 m high, and round on the sphere."""
    cosine = (f"sin(y*pi/180)*sin({latitude}*pi/180) + "
              f"cos(y*pi/180)*cos({latitude}*pi/180)*cos((x-({longitude}))*pi/180)")
    return f"{LEVEL} + 2*exp(-2*(1 - ({cosine}))*({RADIUS / HUMP_WIDTH})^2)"


OCEAN = {
    "Domain/Geometry": "sphere", "Domain/Lower corner": "140, 10",
    "Domain/Upper corner": "-130, 66", "Domain/Cells": "90, 56",
    "Physics/Bed": f"if(x > 225, 500, {LEVEL - DEPTH})", "Physics/Coriolis": 0,
    "Initial state/Surface": hump_at(*SOURCE), "Time/End": 9000}


def distance_from_source(longitude, latitude):
    """Along the great circle, by the haversine."""
    (x, y), (x0, y0) = np.radians([longitude, latitude]), np.radians(SOURCE)
    return 2 * RADIUS * np.arcsin(np.sqrt(
        np.sin((y - y0) / 2) ** 2 + np.cos(y) * np.cos(y0) * np.sin((x - x0) / 2) ** 2))
