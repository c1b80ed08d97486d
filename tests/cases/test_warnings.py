"""Input that can be computed, but is hardly meant."""

import json
import re

import numpy as np
import pytest

from input_files import geotiff

Y, X = np.mgrid[:200, :200] + 0.5
COARSE = {"Domain/Cells": "40, 40"}
YARD = {"Domain/Upper corner": "40, 40", "Domain/Cells": "4, 4", "Initial state/Depth": 1}


def crest_place(result):
    """Where a warning puts a lost crest, or None."""
    found = re.search(r"crest at x = ([\d.]+), y = ([\d.]+)", " ".join(result.summary["warnings"]))
    return found and tuple(map(float, found.groups()))


def hills(seed, roughness):
    """Random relief of all wavelengths, 10 m high."""
    k = np.hypot(*np.meshgrid(np.fft.fftfreq(200), np.fft.fftfreq(200)))
    noise = np.fft.fft2(np.random.default_rng(seed).normal(size=(200, 200)))
    relief = np.fft.ifft2(noise / np.maximum(k, 0.005) ** roughness).real
    return 10 * relief / np.ptp(relief)


@pytest.mark.parametrize("distance, half_width, ground", [
    (lambda x, y: x - 102.5, 0.5, 0 * X), (lambda x, y: y - 60, 1, 0.05 * Y + 300),
    (lambda x, y: (x - y - 20) / 2 ** 0.5, 1, 0.1 * hills(1, 2)),
    (lambda x, y: np.hypot(x - 100, y - 100) - 50, 1, 0 * X),
    (lambda x, y: x + 0.3 * y - 120, 1.5, np.where(X + 0.3 * Y < 115, -4, 0))])
def test_a_levee_that_is_averaged_away(pose, tmp_path, distance, half_width, ground):
    bed = geotiff(tmp_path / "dem.tif", ground + 2 * (abs(distance(X, Y)) <= half_width))
    assert abs(distance(*crest_place(pose({**COARSE, "Physics/Bed": bed})))) < 2
    assert pose({"Physics/Bed": bed}).summary["warnings"] == []


@pytest.mark.parametrize("bed", ["add: {}, scale=2; 0", "cut: {}; 0", "2*(abs(x - 101.5) < 0.5)"])
def test_a_wall_of_any_kind(pose, tmp_path, bed):
    mask = geotiff(tmp_path / "wall.tif", abs(X - 101.5) < 0.5)
    result = pose({**COARSE, "Domain/Upper corner": "200, 200", "Physics/Bed": bed.format(mask)})
    assert crest_place(result)[0] == pytest.approx(101.5, abs=0.5)


@pytest.mark.parametrize("ground", [
    hills(2, 1), hills(3, 1.5), 10 * hills(4, 2), np.round(hills(5, 1.5)), abs(X % 40 - 20),
    np.sin(X / 4), 3.0 * (X > 102), 3.0 * (abs(X - 102) < 8), -3.0 * (abs(X - 102) < 1),
    3.0 * ((X % 31 < 3) & (Y % 29 < 6))])
def test_other_terrain_is_averaged_without_a_word(pose, tmp_path, ground):
    result = pose({**COARSE, "Physics/Bed": geotiff(tmp_path / "dem.tif", ground)})
    assert result.summary["warnings"] == []


def test_a_levee_that_is_put_back_as_advised_brings_no_warning(pose, write, tmp_path):
    bed = geotiff(tmp_path / "dem.tif", 2 * (abs(X - 101.5) < 0.5))
    ring = [[97.75, 0], [105.25, 0], [105.25, 200], [97.75, 200], [97.75, 0]]
    levee = write("levee.geojson", json.dumps({"type": "Polygon", "coordinates": [ring]}))
    result = pose({**COARSE, "Physics/Bed": f"file: {levee}, value=2; {bed}"})
    assert result.summary["warnings"] == [] and all(result.grids()["bed"].max(axis=1) == 2)


def test_warnings_are_the_same_on_any_number_of_ranks(pose, tmp_path):
    y, x = np.mgrid[:600, :900] + 0.5
    settings = {"Physics/Bed": geotiff(tmp_path / "dem.tif", 2 * (abs(x - 0.4 * y - 500) < 0.6)),
                "Domain/Cells": "300, 200", "Physics/Manning": "if(x > 100, 41, 0.03)"}
    warnings = pose(settings).summary["warnings"]
    assert len(warnings) == 2 and pose(settings, ranks=3).summary["warnings"] == warnings


@pytest.mark.parametrize("key, value, words", [
    ("Physics/Manning", "41", "41 s/m^(1/3)."), ("Physics/Chezy", "0.03", "Physics/Manning"),
    ("Physics/Manning", "if(x > 30 && y > 30, 41, 0.03)", "at x = 35, y = 35"),
    ("Physics/Darcy-Weisbach", "50", "Physics/Chezy"), ("Physics/Rain", "36", "units=mm/h"),
    ("Physics/Rain", "file: {}", "36 m/s at t = 1e-05 s"),
    ("Physics/Rain", "36*(t > 5e-5)", "units=mm/h"),
    ("Physics/Coriolis", "54", "latitude"), ("Physics/Wind stress y", "-30", "speed"),
    ("Physics/Air pressure", "1013 - x", "units=hPa"), ("Infiltration/Rate", "10", "units=mm/h"),
    ("Physics/Bed", "-32767", "nodata="), ("Initial state/Velocity x", "120", "units=cm/s"),
    ("Boundaries/West", "flow: 2e6", "units=l/s")])
def test_a_value_that_no_river_has(pose, write, key, value, words):
    storm = write("storm.csv", "time,rain\n0,0\n0.00001,36\n0.00002,0\n1,0\n")
    warnings = pose({**YARD, key: value.format(storm), "Time/End": 1e-4}).summary["warnings"]
    assert len(warnings) == 1 and warnings[0].startswith(key) and words in warnings[0]


def test_the_extremes_of_nature_bring_no_warning(pose):
    assert pose({**YARD, "Physics/Manning": 0.8, "Physics/Rain": "2000, units=mm/h",
                 "Physics/Bed": -10900, "Physics/Air pressure": "50*x", "Physics/Coriolis": 1.4e-4,
                 "Physics/Wind stress x": 15, "Boundaries/West": "flow: 2e5"
                 }).summary["warnings"] == []


@pytest.fixture
def quake(pose, tmp_path):
    """The floor of a closed sea rises evenly by 1 m, and so must its surface."""
    def run_quake(bed, end=12):
        files = {"zero": geotiff(tmp_path / "before.tif", [[0]], cell=4e4),
                 "one": geotiff(tmp_path / "after.tif", [[1]], cell=4e4),
                 "far": geotiff(tmp_path / "far.tif", [[1]], west=1e6),
                 "sea": geotiff(tmp_path / "sea.tif", np.full((4, 4), -100), cell=1e4)}
        result = pose({"Physics/Bed": bed.format(**files), "Initial state/Surface": 0,
                       "Time/End": end, "Constants": "T=10"})
        return result.table()["surface"], " ".join(result.summary["warnings"])
    return run_quake


@pytest.mark.parametrize("bed, end, rise, words", [
    ("add: {zero}, time=0; add: {one}, time=10; {sea}", 12, 1, ""),
    ("add: {zero}, time=0; {one}, time=T; {sea}", 12, 1, ""),
    ("add: {zero}, time=0; {zero}, time=4; {one}, time=10; {sea}", 7, 0.5, ""),
    ("add: {one}, time=10; {sea}", 5, 0.5, "after.tif is the only file"),
    ("add: {one}, time=0; {sea}", 12, 0, "does not move the water"),
    ("{sea}, time=10", 12, 0, "sea.tif is the only file"),
    ("add: {one}, time=0; add: {one}, time=10; {sea}", 12, 0, "move no cell"),
    ("add: {far}, scale=0, time=0; add: {far}, time=10; {sea}", 12, 0, "move no cell"),
    ("add: {zero}, time=60; add: {one}, time=70; {sea}", 12, 0, "move no cell"),
    ("{sea}; add: {zero}, time=0; add: {one}, time=10; 0", 12, 0, "move no cell")])
def test_an_uplift_lifts_the_sea_or_says_why_not(quake, bed, end, rise, words):
    surface, warnings = quake(bed, end)
    assert surface == pytest.approx(rise, abs=1e-9)
    assert words in warnings and bool(words) == bool(warnings)
