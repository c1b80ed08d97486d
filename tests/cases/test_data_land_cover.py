"""Rasters of the US National Land Cover Database."""

import numpy as np
import pytest
from osgeo import gdal

from input_files import transform
from tarn_tools.runs import read_rows


def counts_of(data, name):
    return {int(row["class"]): int(row["cells"])
            for row in read_rows(data / "land_cover" / "expected.csv") if row["file"] == name}


def table_of(write, values):
    return write("classes.csv", "".join(f"{code},{value}\n" for code, value in values.items()))


@pytest.mark.parametrize("name", ["puerto_rico_nlcd.tif", "zion_nlcd2011.tif"])
def test_class_counts(pose, write, data, name):
    path, counts = data / "land_cover" / "original" / name, counts_of(data, name)
    table = table_of(write, {code: code + 0.5 for code in counts})
    result = pose({"Physics/Bed": f"file: {path}, classes={table}, crs=metres",
                   "Output/Formats": "geotiff", "Initial state/Surface": 100})
    depths = gdal.Open(str(result.folder / "max_depth.tif")).ReadAsArray()
    assert dict(zip(*np.unique(99.5 - depths, return_counts=True))) == counts


def test_land_cover_in_utm_on_terrain_in_degrees(pose, write, data):
    folder = data / "land_cover" / "original"
    values = {code: code / 1000 for code in counts_of(data, "zion_nlcd2011.tif")}
    field = f"file: {folder / 'zion_nlcd2011.tif'}, classes={table_of(write, values)}"
    west, south, side, n = -113.05, 37.25, 0.05, 20
    case = {"Physics/Bed": f"file: {folder / 'zion_srtm.tif'}", "Physics/Manning": field,
            "Initial state/Depth": field, "Domain/Lower corner": f"{west}, {south}",
            "Domain/Upper corner": f"{west + side}, {south + side}", "Domain/Cells": f"{n}, {n}"}

    # Over 5 km, the way from degrees to UTM is bilinear to within a metre.
    corners = transform([(west + i, south + j) for j in (0, side) for i in (0, side)],
                        "EPSG:4326", "EPSG:26912").reshape(2, 2, 2)
    parts = (np.arange(50 * n) + 0.5) / (50 * n)
    weights = np.array([1 - parts, parts])
    x, y = (weights.T @ corners[..., axis] @ weights for axis in (0, 1))
    cover = gdal.Open(str(folder / "zion_nlcd2011.tif"))
    left, width, _, top, _, height = cover.GetGeoTransform()
    codes = cover.ReadAsArray()[((y - top) / height).astype(int), ((x - left) / width).astype(int)]
    expected = codes.reshape(n, 50, n, 50).mean(axis=(1, 3)) / 1000
    assert pose(case).grids()["depth"] == pytest.approx(expected, rel=0.03)

    summary = pose({**case, "Time/End": 60}, ranks=2).summary
    assert summary["time"] == 60
    assert summary["volume_final"] == pytest.approx(summary["volume_initial"], rel=1e-12)
