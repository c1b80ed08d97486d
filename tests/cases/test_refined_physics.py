"""Files, processes and boundaries across the levels of refinement."""

import json

import numpy as np
import pytest

from input_files import geotiff
from tarn_tools.runs import Result, as_options, call
from test_earthquakes import HEADER as FAULT_HEADER, PATCHES, as_table, on_globe
from test_storms import HEADER as TRACK_HEADER

# Tiles are 8 m wide on the base grid, and each that is refined adds 256 cells.
BASIN = {"Domain/Upper corner": "64, 32", "Domain/Cells": "64, 32", "Physics/Bed": -1,
         "Initial state/Surface": 0, "Refinement/Levels": 1}
# Both put changes of level on all four sides.
FIXED = {"Refinement/Levels": 2, "Refinement/Least level": "2*(abs(x-2*y)<2)"}
MOVING = {"Refinement/Levels": 2, "Refinement/Least level": "2*(abs(x-2*y-30*sin(t))<2)"}
MESHES = pytest.mark.parametrize("mesh", [
    {**FIXED, "Scheme/Method": "hweno", "Refinement/Levels": 1},
    {**MOVING, "Scheme/Method": "muscl"}], ids=["fixed", "moving"])


def gain(result, name="volume", share=1e-11):
    """What the ledger has booked, which must be what the cells have gained."""
    summary = result.summary
    assert len(summary["cells_of_levels"]) > 1
    added = summary[f"{name}_added"]
    assert summary[f"{name}_final"] - summary[f"{name}_initial"] == pytest.approx(
        added, abs=share * summary[f"{name}_final"])
    return added


def departure(result, uniform, name):
    """The root mean square of the difference from a uniform run, over that run's range."""
    final, grids = result.table(), uniform.grids()
    (i, across), (j, up) = (
        np.divmod(np.interp(final[key], axis, np.linspace(0, len(axis) - 1 - 1e-9, len(axis))), 1)
        for key, axis in (("x", grids["x"][0]), ("y", grids["y"][:, 0])))
    expected = sum(grids[name][j.astype(int) + m, i.astype(int) + n]
                   * abs(1 - m - up) * abs(1 - n - across) for m in (0, 1) for n in (0, 1))
    return np.sqrt(np.mean((final[name] - expected) ** 2)) / np.ptp(expected)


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


@MESHES
def test_sources_and_rivers_give_their_volumes(pose, tmp_path, mesh):
    rain = geotiff(tmp_path / "rain.tif", [[1e-3, 3e-3]], cell=32)
    result = pose({
        **BASIN, **mesh, "Time/End": 2, "Physics/Bed": "-1+0.01*y", "Physics/Rain": rain,
        "Infiltration/Rate": 5e-4, "Boundaries/West": "flow: 6+t", "Boundaries/East": "flow: -3",
        "Boundaries/South": "discharge: 0.1", "Tracer/Initial": 3, "Tracer/Boundaries": 3,
        "Tracer/Sources": 3,
        "Physics/Sources": "inflow: 5*t, circle=(24, 16, 9); drain: 4, circle=(44, 14, 7)"})
    rained = 2 * 2048 * 2e-3
    assert abs(result.table()["tracer"] - 3).max() < 1e-12
    assert gain(result) == pytest.approx(rained - 2.048 + 14 - 6 + 12.8 + 10 - 8, rel=1e-9)
    assert gain(result, "tracer") == pytest.approx(3 * gain(result))


@MESHES
def test_a_tracer_is_bounded_and_conserved(pose, mesh):
    result = pose({
        **BASIN, **mesh, "Time/End": 4, "Initial state/Surface": "0.3*exp(-((x-20)^2+(y-16)^2)/9)",
        "Initial state/Velocity x": 1.5, "Initial state/Velocity y": -1,
        **{f"Boundaries/{side}": "periodic" for side in ("West", "East", "South", "North")},
        "Tracer/Initial": "sin(x/3)*sin(y/3)>0"})
    tracer = result.table()["tracer"]
    assert gain(result) == 0 and -1e-12 < tracer.min() and tracer.max() < 1 + 1e-12
    assert gain(result, "tracer") == 0


def test_a_dry_slope_takes_rain_and_a_river(pose):
    result = pose({
        **BASIN, **MOVING, "Time/End": 4, "Physics/Bed": "2-0.02*x+0.03*abs(y-9)",
        "Physics/Rain": 2e-3, "Infiltration/Rate": 5e-4, "Physics/Manning": 0.03,
        "Boundaries/West": "flow: 4", "Tracer/Boundaries": 1, "Scheme/Method": "muscl",
        "Physics/Sources": "inflow: 2, circle=(30, 10, 6)"})
    tracer = result.table()["tracer"]
    assert gain(result) == pytest.approx(4 * (2048 * 1.5e-3 + 6), rel=1e-3)
    assert np.nanmin(tracer) > -1e-12 and np.nanmax(tracer) < 1 + 1e-12
    assert gain(result, "tracer", 1e-6) == pytest.approx(16, rel=0.01)  # The soil takes a little.


@pytest.mark.parametrize("outlet, mesh, method", [
    ("normal depth: 0.0009", {**MOVING, "Refinement/Levels": 1}, "hweno"),
    ("rating curve: 32*(stage+1)^2", MOVING, "muscl"),
    ("open", MOVING, "muscl")])
def test_a_uniform_flow_stays_uniform(pose, outlet, mesh, method):
    """Manning's formula gives 1 m/s."""
    final = pose({
        **BASIN, **mesh, "Scheme/Method": method, "Time/End": 2.5, "Physics/Manning": 0.03,
        "Physics/Bed": "-1+0.0009*(64-x)", "Initial state/Surface": "0.0009*(64-x)",
        "Initial state/Discharge x": 1, "Boundaries/West": "flow: 32",
        "Boundaries/East": outlet}).table()
    assert abs(final["depth"] - 1).max() < 2e-4 and abs(final["discharge_x"] - 1).max() < 5e-4


def test_waves_forces_and_a_moving_bed_match_a_uniform_run(pose, tmp_path):
    case = {
        **BASIN, "Scheme/Method": "muscl", "Time/End": 4,
        "Physics/Bed": "-1+0.05*t*exp(-((x-30)^2+(y-12)^2)/30)", "Physics/Coriolis": 0.2,
        "Physics/Manning": geotiff(tmp_path / "n.tif", [[0.02, 0.3]], cell=32),
        "Physics/Wind x": "40*sin(y/5)", "Physics/Air pressure": "500*sin(x/6+t)",
        "Boundaries/West": "incident wave: 0.1*sin(t)^2", "Boundaries/East": "absorbing: 12",
        "Boundaries/South": "surface: 0.05*sin(t)^2", "Boundaries/North": "open"}
    result = pose({**case, **MOVING})
    uniform = pose({**case, "Refinement/Levels": 0, "Domain/Cells": "128, 64"})
    assert gain(result) == pytest.approx(uniform.summary["volume_added"], rel=0.01)
    for name in "surface", "discharge_x", "discharge_y":
        assert departure(result, uniform, name) < 0.01


def test_an_outline_lets_water_out_and_a_hole_does_not(pose, tmp_path):
    y, x = (np.mgrid[:128, :256] + 0.5) / 4
    hole = np.where(np.hypot(x - 30, y - 12) < 5, np.nan, -1)
    case = {**BASIN, **MOVING, "Scheme/Method": "muscl", "Time/End": 2,
            "Boundaries/Outline": "surface: -0.1"}
    # The outline lies between two tiles, where a level may end.
    bed = geotiff(tmp_path / "bed.tif", np.where(x > 56, np.nan, hole), cell=0.25)
    result = pose({**case, "Physics/Bed": bed})
    # A simple wave lowers the surface.
    outflow = 0.9 * 2 * (np.sqrt(9.81) - np.sqrt(9.81 * 0.9))
    final = result.table()
    assert gain(result) == pytest.approx(-outflow * 32 * 2, rel=0.02)
    assert abs(final["surface"][final["x"] < 40]).max() < 1e-4


def test_each_level_samples_the_best_raster(pose, tmp_path):
    y, x = (np.mgrid[:64, :64] + 0.5) / 4
    inner = geotiff(tmp_path / "inner.tif", -1 + 0.2 * np.sin(3 * x) * np.cos(2 * y), 16, 8, 0.25)
    outer = geotiff(tmp_path / "outer.tif", np.full((8, 16), -2), cell=4)
    final = pose({**BASIN, **MOVING, "Physics/Bed": f"{inner}; {outer}", "Time/End": 3.2,
                  "Scheme/Method": "muscl"}).table()
    x, y = final["x"] - 16, final["y"] - 8
    inside = (abs(x - 8) < 8) & (abs(y - 8) < 8)
    finest = inside & (final["level"] == 2)
    assert finest.sum() > 500 and (final["bed"][~inside] == -2).all()
    assert abs(final["bed"] + 1 - 0.2 * np.sin(3 * x) * np.cos(2 * y))[finest].max() < 1e-12
    assert not final["surface"].any() and not final["discharge_x"].any()


OCEAN = {"Domain/Geometry": "sphere", "Domain/Lower corner": "178, -32", "Domain/Cells": "48, 48",
         "Domain/Upper corner": "182, -28", "Physics/Bed": -4000, "Initial state/Surface": 0,
         "Refinement/Levels": 2}


def timed_fault(write):
    times = ",rupture time (s),rise time (s)"
    rows = [(*patch, 20 * n, 60) for n, patch in enumerate(PATCHES)]
    return f"file: {write('fault.csv', as_table(rows, FAULT_HEADER + times))}"


@pytest.mark.parametrize("timing, mesh", [
    (", timing=instant", {"Refinement/Least level": "abs(x-179-t/80)<0.1"}),
    ("", {"Refinement/Tolerance": 0.01, "Refinement/Levels": 1, "Scheme/Method": "muscl"})])
def test_an_earthquake_lifts_every_level(pose, write, timing, mesh):
    case = {**OCEAN, "Time/End": 100,
            "Physics/Earthquake": f"{timed_fault(write)}, position=centre{timing}"}
    result = pose({**case, **mesh})
    uniform = pose({**case, "Refinement/Levels": 0, "Domain/Cells": "96, 96",
                    "Scheme/Method": "muscl"})
    final = result.table()
    uplift = on_globe(final["x"], final["y"])
    assert abs(final["bed"] + 4000 - uplift).max() < 1e-3 * uplift.max()
    assert gain(result) == 0 and departure(result, uniform, "surface") < 0.01


def test_a_storm_with_rain_and_rivers_on_the_sphere(pose, write):
    track = write("track.csv", TRACK_HEADER + "0,179.5,-30,50,950,50\n6,180.5,-30,50,950,50\n")
    case = {**OCEAN, "Physics/Bed": -40, "Physics/Storm": f"file: {track}", "Time/End": 3000,
            "Scheme/Method": "muscl", "Physics/Rain": 1e-5, "Boundaries/West": "flow: 1e5",
            "Boundaries/North": "flow: 2e5", "Tracer/Initial": "x>180", "Tracer/Boundaries": 1,
            "Physics/Sources": "inflow: 3e5, circle=(180, -30, 9e4)"}
    result = pose({**case, "Refinement/Least level": "abs(x-y-208.5-t/2000)<0.1"})
    uniform = pose({**case, "Refinement/Levels": 0, "Domain/Cells": "96, 96"})
    area = 6371e3 ** 2 * np.radians(4) * (np.sin(np.radians(32)) - np.sin(np.radians(28)))
    assert gain(result) == pytest.approx(3000 * (1e-5 * area + 6e5), rel=1e-9)
    assert max(departure(result, uniform, name) for name in ("surface", "discharge_x")) < 0.01
    assert gain(result, "tracer", 1e-7) == pytest.approx(3000 * 3e5)


@pytest.mark.parametrize("mesh", [{**MOVING, "Scheme/Method": "muscl"},
                                  {"Refinement/Tolerance": 0.02, "Scheme/Method": "hweno"}])
def test_ranks_and_a_resume_change_no_bit(pose, write, tmp_path, mesh):
    y, x = np.mgrid[:32, :64] + 0.5
    bed = geotiff(tmp_path / "bed.tif", np.where(x + y > 85, np.nan, 0.04 * y - 1))
    case = {
        **BASIN, **mesh, "Physics/Bed": f"add: 0.05*t*exp(-((x-30)^2+(y-12)^2)/30); {bed}",
        "Physics/Rain": "1e-3*(1+sin(x/5+t))", "Infiltration/Rate": 1e-4, "Physics/Manning": 0.03,
        "Infiltration/Suction": 0.1, "Infiltration/Moisture deficit": 0.3, "Physics/Wind x": 20,
        "Physics/Sources": "inflow: 5, circle=(24, 16, 9); drain: 4, circle=(44, 22, 7)",
        "Boundaries/West": "flow: 6+t", "Boundaries/East": "rating curve: 9*(stage+1)",
        "Boundaries/South": "open, to=30; absorbing: 6, from=30", "Boundaries/Outline": "open",
        "Initial state/Velocity x": 0.2, "Tracer/Initial": "x/64", "Tracer/Boundaries": 1,
        "Output/Times": 0.4, "Output/Formats": "csv", "Time/End": 0.8}
    whole, folder = pose(case), tmp_path / "parts"
    for end, ranks in (0.4, 1), (0.8, 3):
        process = call([write("posed.prm", ""), "--resume", "--output", folder, "--threads", 1,
                        *as_options({**case, "Time/End": end, "Checkpoint/Interval": 10})], ranks)
        assert process.returncode == 0, process.stderr
    assert "checkpoint at t = 0.4" in process.stdout
    for name, column in whole.table().items():
        np.testing.assert_array_equal(Result(folder).table()[name], column, name)
    assert gain(Result(folder)) == gain(whole)
