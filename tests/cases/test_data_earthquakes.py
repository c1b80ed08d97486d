"""Published faults against other codes' displacements, and Chile's wave in a window."""

import re

import numpy as np
import pytest
from osgeo import gdal

from tarn_tools.validation import earthquakes
from tarn_tools.validation.bench import Bench


@pytest.fixture
def uplift(pose):
    """The displacement at the nodes of an even grid."""
    def at_nodes(quake, x, y):
        dx, dy = (x[-1] - x[0]) / (len(x) - 1), (y[-1] - y[0]) / (len(y) - 1)
        return pose({"Domain/Geometry": "sphere", "Domain/Cells": f"{len(x)}, {len(y)}",
                     "Domain/Lower corner": f"{x[0] - dx / 2}, {y[0] - dy / 2}",
                     "Domain/Upper corner": f"{x[-1] + dx / 2}, {y[-1] + dy / 2}",
                     "Physics/Bed": -4000, "Initial state/Surface": 0,
                     "Physics/Earthquake": f"file: {quake}, timing=instant"}).grids()["surface"]
    return at_nodes


@pytest.mark.parametrize("name", ["p000714t", "10004u1y"])
def test_the_displacements_of_the_usgs(data, uplift, name):
    rows = np.loadtxt(data / f"okada/original/{name}.disp")
    # They are some of 100 x 100 nodes, from the fifth row on.
    lower, upper = rows[:, :2].min(axis=0), rows[:, :2].max(axis=0)
    lower[1] -= 4 * (upper[1] - lower[1]) / 95
    i, j = np.rint(99 * (rows[:, :2] - lower) / (upper - lower)).astype(int).T
    found = uplift(data / f"okada/original/{name}.param", *np.linspace(lower, upper, 100).T)
    assert abs(found[j, i] - rows[:, 5]).max() < 0.01 * abs(rows[:, 5]).max()


@pytest.mark.parametrize("name, fault", [
    ("alaska1964", "okada/original/alaska1964.csv, position=sift"),
    ("sift", "okada/original/info_sz.dat.txt, sources=2*acsza1 + 3*ac1b"),
    ("tohoku", "tohoku2011/original/tohoku_ucsb.txt"),
    ("tohoku", "tohoku2011/fault_ucsb.csv, position=centre")])
def test_the_displacements_of_geoclaw(data, uplift, name, fault):
    path = data / f"okada/original/{name}_test_data.tt3"
    nx, ny, _, west, south, _, dx, dy, _ = np.loadtxt(path, usecols=0, max_rows=9)
    expected = np.loadtxt(path, skiprows=9)[:-int(ny) - 1:-1]
    nodes = west + dx * np.arange(nx), south + dy * np.arange(ny)
    assert abs(uplift(f"{data}/{fault}", *nodes) - expected).max() < 0.01 * expected.max()
    assert uplift(path, *nodes) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("fault, most, least", [
    ("fault_usgs.csv, position=top", 5.23, -2.45),
    ("fault_lorito2011.csv, position=centre", 5.33, -1.10),
    ("original/LoritoEtAl2011_source_model.csv, position=centre", 5.33, -1.10)])
def test_the_faults_of_chile(data, uplift, fault, most, least):
    found = uplift(f"{data}/chile2010/{fault}", np.linspace(-77, -67, 100),
                   np.linspace(-40, -30, 100))
    assert (found.max(), found.min()) == pytest.approx((most, least), abs=0.01 * most)


def test_an_fsp_of_many_segments_and_one_rake(data, uplift, write):
    rows = (data / "chile2010/fault_lorito2011.csv").read_text()
    table = write("fault.csv", re.sub(r",\d+,25000,25000,", ",109.874,25000,25000,", rows))
    nodes = np.linspace(-77, -67, 100), np.linspace(-40, -30, 100)
    expected = uplift(f"{table}, position=centre", *nodes)
    found = uplift(data / "chile2010/original/s2010MAULEC02LORI.fsp", *nodes)
    assert abs(found - expected).max() < 0.01 * expected.max()


def test_the_raster_of_okushiri(data, uplift):
    file = gdal.Open(str(data / "okushiri1993/uplift.tif"))
    west, dx, _, north, _, dy = file.GetGeoTransform()
    found = uplift(file.GetDescription(), west + dx * (np.arange(file.RasterXSize) + 0.5),
                   north + dy * (np.arange(file.RasterYSize)[::-1] + 0.5))
    assert abs(found - file.ReadAsArray()[::-1]).max() < 1e-6


def test_the_crest_off_chile(tmp_path, data):
    bench = Bench(tmp_path, small=True, data=data)
    earthquakes.chile(bench)
    assert not bench.misses
