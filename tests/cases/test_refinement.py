"""Levels of refinement: rest, volume, accuracy, the same bits, and their limits."""

import re
import resource
import shutil
import subprocess

import numpy as np
import pytest

from tarn_tools.runs import EXECUTABLE, ROOT, Result, as_options, call

METHODS = ["hweno", "muscl"]
DAM = {"Domain/Upper corner": "75, 30", "Domain/Cells": "40, 16", "Physics/Manning": 0.018,
       "Physics/Bed": "max(0, 1 - sqrt((x-30)^2 + (y-6)^2)/8, 3 - 0.3*sqrt((x-47.5)^2 + (y-15)^2))",
       "Initial state/Depth": "1.875*(x < 15)", "Refinement/Levels": 2,
       "Refinement/Tolerance": 0.02, "Time/End": 7, "Output/Maxima": "true",
       "Output/Gauges": "a: 28, 14"}


def volume_of(result, base_area, dim=2):
    final = result.table()
    return (final["depth"] * base_area / 2 ** (dim * final["level"])).sum()


@pytest.mark.parametrize("method, precision, geometry", [
    ("hweno", "double", "plane"), ("muscl", "single", "plane"),
    ("hweno", "single", "sphere"), ("muscl", "double", "sphere")])
def test_water_round_islands_rests_under_a_moving_patch(pose, method, precision, geometry):
    end = 6 if geometry == "plane" else 6e5
    result = pose({
        "Domain/Geometry": geometry, "Domain/Upper corner": "40, 24", "Domain/Cells": "40, 24",
        "Physics/Bed": "-0.7 + 1.3*sin(x/2.3)*cos(y/1.9)", "Initial state/Surface": 0.1,
        "Scheme/Method": method, "Scheme/Precision": precision, "Refinement/Levels": 2,
        "Refinement/Least level": f"2*((x - 5 - 30*t/{end})^2 + (y - 11)^2 < 9)", "Time/End": end})
    final = result.table()
    finest = final["x"][final["level"] == 2]
    assert finest.min() > 24 and 0.1 < (final["depth"][final["level"] == 2] == 0).mean() < 0.9
    assert not final["discharge_x"].any() and not final["discharge_y"].any()
    assert final["surface"][final["depth"] > 0] == pytest.approx(0.1, abs=1e-14)


@pytest.mark.parametrize("method", METHODS)
def test_a_dam_break_keeps_its_volume_and_its_bits(pose, write, tmp_path, method):
    case = {**DAM, "Scheme/Method": method, "Checkpoint/Interval": 100, "Output/Times": 3}
    whole = pose(case)
    final = whole.table()
    assert volume_of(whole, 1.875 ** 2) == pytest.approx(1.875 * 15 * 30, rel=1e-12)
    assert whole.summary["min_depth"] >= 0
    assert final["level"][final["x"] < 15].min() < 2, "the mesh at the dam has coarsened"
    assert final["level"][(final["x"] > 45) & (final["depth"] > 0.1)].min() == 2

    broken = pose({**case, "Time/End": 3}, ranks=3)
    process = call([write("posed.prm", ""), "--resume", "--threads", 2, "--output", broken.folder,
                    *as_options({**case, "Output/Formats": "csv"})])
    assert "checkpoint at t = 3 s" in process.stdout, process.stderr
    for name in ("final.csv", "maxima.csv", "gauges.csv"):
        assert (broken.folder / name).read_bytes() == (whole.folder / name).read_bytes(), name


def packet(pose, cells_a_wavelength, levels, method):
    """A low wave packet that runs east through a patch. Returns its errors behind and ahead."""
    wave = "1e-6*exp(-((x - {0})/2)^2)*cos(2*pi*(x - {0}))".format
    final = pose({
        "Domain/Upper corner": 40, "Domain/Cells": 40 * cells_a_wavelength, "Physics/Bed": -1,
        "Physics/Gravity": 1, "Initial state/Surface": wave(8), "Scheme/Method": method,
        "Initial state/Discharge x": wave(8), "Refinement/Levels": levels,
        "Refinement/Least level": "x > 16 && x < 24", "Time/End": 24}).table()
    x = final["x"]
    error = abs(1e6 * final["surface"] - np.exp(-((x - 32) / 2) ** 2) * np.cos(2 * np.pi * x))
    return error[x < 16].max(), error[x > 16].max()


@pytest.mark.parametrize("method, order, reflected", [("hweno", 4.5, 0.005), ("muscl", 1.3, 0.007)])
def test_a_smooth_wave_passes_a_patch(pose, method, order, reflected):
    counts = (12, 24) if method == "hweno" else (12, 48, 96)
    refined = [packet(pose, count, 1, method) for count in counts]
    assert refined[0][0] < reflected
    for count, (_, error) in zip(counts, refined):
        assert error < packet(pose, count, 0, method)[1]
    assert np.log2(refined[-2][1] / refined[-1][1]) > order


def test_ten_levels_find_ritters_solution(pose):
    result = pose({
        "Domain/Lower corner": -16, "Domain/Upper corner": 16, "Domain/Cells": 32,
        "Physics/Gravity": 1, "Initial state/Depth": "x < 0", "Refinement/Levels": 10,
        "Refinement/Least level": "abs(x) < 0.5 ? 10 : 0", "Time/End": 0.2})
    final = result.table()
    assert final["level"].max() == 10 and volume_of(result, 1, 1) == pytest.approx(16, rel=1e-13)
    exact = np.clip((2 - final["x"] / 0.2) / 3, 0, 1) ** 2
    assert abs(final["depth"] - exact).max() < 0.01


def test_a_formula_finds_its_box_between_the_centres(pose):
    grid = {**DAM, "Refinement/Tolerance": "", "Refinement/Levels": 6, "Time/End": 0}
    for region in ("x > 61.1 && x < 61.2 && y > 7.6 && y < 7.7", "(x-61.1)^2 + (y-7.6)^2 < 0.01"):
        final = pose({**grid, "Refinement/Least level": f"6*({region})"}).table()
        distance = np.hypot(final["x"] - 61.13, final["y"] - 7.63)
        assert final["level"][distance.argmin()] == 6 and distance[final["level"] == 6].max() < 1
    assert "no place gets more than level 0" in pose(grid).summary["warnings"][0]


def test_a_wave_goes_round_periodic_sides_with_its_mesh(pose):
    hump = "0.001*exp(-(x - 32)^2/4)"
    result = pose({
        "Domain/Upper corner": "64, 8", "Domain/Cells": "64, 8", "Physics/Bed": -1,
        "Physics/Gravity": 1, "Initial state/Surface": hump, "Initial state/Discharge x": hump,
        **{f"Boundaries/{side}": "periodic" for side in ("West", "East", "South", "North")},
        "Refinement/Levels": 1, "Refinement/Tolerance": 1e-5, "Time/End": 48})
    final = result.table()
    assert abs(final["surface"] - 0.001 * np.exp(-(final["x"] - 16) ** 2 / 4)).max() < 5e-5
    assert final["level"][abs(final["x"] - 16) < 3].min() == 1 and final["level"].min() == 0


def test_greatest_level_bounds_the_tolerance_and_check_lists_the_levels(pose, write):
    final = pose({**DAM, "Refinement/Greatest level": "y < 15 ? 2 : 0", "Time/End": 1}).table()
    assert final["level"][final["y"] < 10].max() == 2 and final["level"][final["y"] > 15].max() < 2
    printed = call(["check", write("posed.prm", ""), *as_options({
        **DAM, "Refinement/Tolerance": "", "Refinement/Least level": 2})]).stdout
    assert re.findall(r"Level \d: +(\d+) cells .* MB", printed) == ["640", "2560", "10240"]


@pytest.mark.parametrize("settings, cause", [
    ({"Refinement/Levels": 14, "Refinement/Least level": 14}, "GB of memory"),
    ({"Refinement/Levels": 20, "Domain/Cells": "4000, 8"}, "where its indices end"),
    ({"Scheme/Method": "weno classic", "Initial state/Depth": 1}, "only uniform grids")])
def test_what_cannot_be_done_is_refused(refusal, settings, cause):
    message = refusal({**DAM, **settings})
    assert "Refinement/Levels" in message and cause in message


def test_a_mesh_that_outgrows_the_memory_ends_with_a_checkpoint(write, tmp_path):
    words = [write("posed.prm", ""), "--output", tmp_path / "out", "--threads", 1, *as_options({
        **DAM, "Refinement/Tolerance": "", "Refinement/Levels": 9, "Time/End": 2,
        "Output/Formats": "csv", "Refinement/Least level": "t > 1 ? 9 : 1"})]
    process = subprocess.run(
        [EXECUTABLE, *map(str, words)], capture_output=True, text=True, check=False,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 32, 1 << 32)))
    assert process.returncode == 1 and "A checkpoint is written" in process.stderr
    process = call([*words, "--resume", "--set", "Refinement/Least level=1"])
    assert process.returncode == 0 and "checkpoint at t = 1." in process.stdout
    assert volume_of(Result(tmp_path / "out"), 1.875 ** 2) == pytest.approx(843.75, rel=1e-12)


def test_a_checkpoint_of_format_2_goes_on(tmp_path):
    folder = shutil.copytree(ROOT / "tests/checkpoints/format-2", tmp_path / "stored")
    assert (folder / "output/checkpoint.tarn").read_bytes()[:12] == b"TARNCKPT\2\0\0\0"
    process = call([folder / "case.prm", "--resume", "--set", "Time/End=3"], 2)
    assert "checkpoint at t = 2 s" in process.stdout, process.stderr
    result = Result(folder / "output")
    final, maxima = result.table(), result.table("maxima")
    ritter = np.clip((2 - final["x"] / 3) / 3, 0, 1) ** 2
    assert abs(final["depth"] - ritter).max() < 0.03
    assert maxima["max_depth"][maxima["x"] < -0.5] == pytest.approx(1, abs=0.01)
