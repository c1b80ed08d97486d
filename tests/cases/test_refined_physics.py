"""Files, processes and boundaries across the levels of refinement."""

import json

import numpy as np
import pytest

from input_files import geotiff

# Tiles are 8 m wide on the base grid, and each that is refined adds 256 cells.
BASIN = {"Domain/Upper corner": "64, 32", "Domain/Cells": "64, 32", "Physics/Bed": -1,
         "Initial state/Surface": 0, "Refinement/Levels": 1}


def polygon(write, corners):
    return "file: {}".format(write("shape.geojson", json.dumps(
        {"type": "Polygon", "coordinates": [[*corners, corners[0]]]})))


def test_shapes_between_the_cells_centres_ask_for_levels(pose, write, tmp_path):
    def tiles(least):
        return pose({**BASIN, "Refinement/Least level": least}).summary["cells_of_levels"][1] / 256

    sliver = polygon(write, [[9, 3.01], [39, 3.01], [39, 3.02], [9, 3.02]])
    speck = geotiff(tmp_path / "speck.tif", [[-7, -8]], west=55.9, south=20.1, cell=0.1)
    assert tiles(f"{sliver}, value=1; {speck}, value=1") == 4 + 2
    levels = np.zeros((80, 160))
    levels[11, 11] = 1
    assert tiles(geotiff(tmp_path / "levels.tif", levels, west=8, south=8, cell=0.1)) == 1
