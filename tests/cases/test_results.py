import os
import pty
import subprocess
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

from tarn_tools.runs import CASES, EXECUTABLE, Result, as_options, call

RITTER = CASES / "verification/ritter.prm"

SLOPE = """
subsection Physics
  set Bed = file: my bed.tif
end
subsection Initial state
  set Surface    = 1001.5 + 0.001*(y - 6000000)
  set Velocity x = 0.25
end
subsection Time
  set End = 0
end
subsection Output
  set Gauges = =1+1: 500002.5, 6000003; land, dry: 500007, 6000001
  set Maxima = true
end
"""


@pytest.fixture
def slope(write):
    grid = write("case #1 (a, b)/bed.asc",
                 "ncols 4\nnrows 3\nxllcorner 500000\nyllcorner 6000000\ncellsize 2\n"
                 "NODATA_value -1\n-1 1000.5 1001 1002\n1000 1000.5 1001 1002\n"
                 "1000 1000.5 1001 1002\n")
    subprocess.run(["gdal_translate", "-q", grid, grid.with_name("my bed.tif")], check=True)
    return write("case #1 (a, b)/slope.prm", SLOPE)


def test_tables_hold_the_state_at_the_right_places(run, slope):
    result = run(slope)
    final, maxima = result.table(), result.table("maxima")
    assert list(final) == ["x", "y", "bed", "surface", "depth", "discharge_x", "discharge_y"]
    assert list(final["x"] - 500000) == [1, 3, 5, 7, 1, 3, 5, 7, 3, 5, 7]
    assert list(final["y"] - 6000000) == 4 * [1] + 4 * [3] + 3 * [5]
    assert list(final["bed"]) == list(np.interp(final["x"] - 500000, [1, 5, 7], [1000, 1001, 1002]))
    surface = np.maximum(1001.5 + 0.001 * (final["y"] - 6000000), final["bed"])
    assert list(final["surface"]) == list(surface)
    assert list(final["discharge_x"]) == list(0.25 * (surface - final["bed"]))
    assert result.summary["volume_initial"] == pytest.approx(4 * final["depth"].sum())

    assert list(maxima) == ["x", "y", "max_surface", "max_depth", "max_speed", "arrival_time"]
    np.testing.assert_equal(maxima["max_surface"], np.where(final["depth"] > 0, surface, np.nan))
    np.testing.assert_allclose(maxima["max_speed"], np.where(final["depth"] > 0, 0.25, np.nan))
    assert "nan" not in (result.folder / "maxima.csv").read_text()


def test_gauges_interpolate_and_their_names_stay_text(run, slope):
    gauges = run(slope).table("gauges")
    assert gauges["'=1+1.surface"] == pytest.approx(1001.503, abs=1e-12)
    assert gauges["'=1+1.depth"] == pytest.approx(1.128, abs=1e-12)
    assert gauges["'=1+1.velocity_x"] == pytest.approx(0.25)
    assert (gauges["land, dry.surface"], gauges["land, dry.depth"]) == (1002, 0)


def test_snapshots_hit_their_times_and_match_the_table(run, slope):
    result = run(slope, {"Time/End": 0.35, "Output/Interval": 0.1, "Output/Times": "0.3, 0.12, 9"})
    entries = list(ElementTree.parse(result.folder / "solution.pvd").iter("DataSet"))
    times = [float(entry.get("timestep")) for entry in entries]
    assert times == [0, 0.1, 0.12, 0.2, 0.3, 0.35]
    assert set(times) <= set(result.table("gauges")["time"])
    assert len(result.table("gauges")["time"]) == result.summary["steps"] + 1

    mesh, final = meshio.read(result.folder / entries[-1].get("file")), result.table()
    assert mesh.cells_dict["quad"].tolist() == [
        [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [5, 6, 9, 8], [6, 7, 10, 9]]
    np.testing.assert_equal(mesh.points[:, :2].T, [final["x"], final["y"]])
    np.testing.assert_equal(mesh.point_data["surface"].ravel(), final["surface"])
    np.testing.assert_allclose(mesh.point_data["velocity"][:, 1] * final["depth"],
                               final["discharge_y"], rtol=1e-6)


def test_a_large_snapshot_is_whole(run):
    result = run("paper/accuracy_2d.prm", {"Domain/Cells": "512, 320", "Time/End": 0})
    mesh = meshio.read(result.folder / "solution_0000.vtu")
    np.testing.assert_equal(mesh.point_data["bed"].ravel(), result.table()["bed"])
    assert len(mesh.cells_dict["quad"]) == 511 * 319


def test_the_recorded_parameters_give_the_same_result(run, slope):
    first = run(slope, {"Time/End": 0.123456789012, "Physics/Gravity": 9.80665000001})
    again = run(first.folder / "parameters.prm")
    for name in ("final.csv", "gauges.csv", "maxima.csv"):
        assert (again.folder / name).read_bytes() == (first.folder / name).read_bytes()


def test_maxima_follow_the_flood(run):
    result = run(RITTER, {"Output/Maxima": "true", "Output/Wet depth": 5e-4})
    maxima, celerity = result.table("maxima"), np.sqrt(9.81 * 0.005)
    assert list(maxima) == ["x", "max_surface", "max_depth", "max_speed", "arrival_time"]
    front_speed = 2 * celerity - 3 * np.sqrt(9.81 * 5e-4)
    arrival = np.maximum(maxima["x"] - 5, 0) / front_speed
    np.testing.assert_allclose(maxima["arrival_time"][arrival < 5], arrival[arrival < 5], atol=0.25)
    assert np.isnan(maxima["arrival_time"][arrival > 6.3]).all()
    np.testing.assert_allclose(maxima["max_depth"][maxima["x"] < 5], 0.005, rtol=0.01)


def test_a_gauge_interval_leaves_the_result_alone(run):
    every = run(RITTER, {"Output/Gauges": "a: 5.3"}).table("gauges")
    thinned = run(RITTER, {"Output/Gauges": "a: 5.3", "Output/Gauge interval": 2.5}).table("gauges")
    assert list(thinned["time"]) == [0, 2.5, 5, 6]
    np.testing.assert_allclose(thinned["a.depth"],
                               np.interp(thinned["time"], every["time"], every["a.depth"]))


def test_error_norms_are_those_of_the_table(run):
    result = run(RITTER, {"Exact solution/Discharge x": "0"})
    size = abs(result.table()["discharge_x"])
    assert result.summary["errors"]["discharge_x"] == pytest.approx(
        {"l1": size.mean(), "l2": np.sqrt(np.mean(size ** 2)), "linf": size.max()})


@pytest.mark.parametrize("ranks, settings, place", [
    (1, {"Boundaries/West": "surface: 0.005 + 0*sqrt(1 - t)"}, "x = 0.0125"),
    (2, {"Boundaries/East": "surface: sqrt(1 - t) - 2"}, "x = 9.9"),
    (1, {"Time/CFL": 5}, "Lower Time/CFL")])
def test_a_state_that_goes_bad_leaves_the_last_good_one(tmp_path, ranks, settings, place):
    process = call([RITTER, "--output", tmp_path, *as_options(settings)], ranks)
    assert process.returncode == 1
    assert process.stderr.count("no longer finite") == 1
    assert "at t = " in process.stderr and place in process.stderr
    result = Result(tmp_path)
    assert result.summary["status"] == "failed" and result.summary["time"] <= 1
    assert all(np.isfinite(column).all() for column in result.table().values())
    assert result.table()["depth"].min() >= 0


def test_a_second_run_sets_the_first_aside(tmp_path):
    for settings in ({"Output/Interval": 1, "Output/Gauges": "a: 1"}, {"Output/Formats": ""}):
        assert call([RITTER, "--output", tmp_path, *as_options(settings)]).returncode == 0
        (tmp_path / "notes.txt").touch()
    assert sorted(os.listdir(tmp_path)) == [
        "earlier-1", "notes.txt", "parameters.prm", "summary.json"]
    assert len(Result(tmp_path / "earlier-1").snapshots("depth")) == 7
    assert "a: 1" in (tmp_path / "earlier-1/parameters.prm").read_text()


def test_progress_is_plain_in_a_log_and_renews_itself_on_a_terminal(tmp_path):
    for ranks in (1, 2):
        log = call([RITTER, "--output", tmp_path], ranks).stdout
        assert log.count(" left\n") == 10 and "\033" not in log

    screen, terminal = pty.openpty()
    endless = [EXECUTABLE, RITTER, "--output", tmp_path, "--set", "Time/End=1e9"]
    with subprocess.Popen(endless, stdout=terminal) as process:
        os.close(terminal)
        shown = b""
        while shown.count(b" left") < 2:
            shown += os.read(screen, 1000)
        process.kill()
    assert b" left\r\033[K" in shown


@pytest.mark.parametrize("precision", ["single", "double"])
def test_maxima_are_those_of_a_snapshot_after_every_step(pose, precision):
    result = pose({
        "Domain/Upper corner": "21, 5", "Domain/Cells": "21, 5", "Physics/Bed": "900.1 + x/20",
        "Initial state/Depth": "(x < 9)*(1 + y/10)", "Scheme/Method": "muscl",
        "Scheme/Precision": precision, "Time/End": 2, "Output/Interval": 0.02,
        "Output/Maxima": "true", "Output/Wet depth": 0.01, "Output/Formats": "csv, vtu"})
    depth, surface = (np.array([*result.snapshots(name).values()]) for name in ("depth", "surface"))
    assert len(depth) == result.summary["steps"] + 1
    for name, values in (("max_depth", depth), ("max_surface", surface)):
        expected = np.fmax.reduce(np.where(depth > 0.01, values, np.nan))
        # A snapshot may be in single precision.
        found = result.grids("maxima")[name].astype(values.dtype)
        assert np.array_equal(found, expected, equal_nan=True)
