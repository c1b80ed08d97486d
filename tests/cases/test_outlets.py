"""The outline, open seas, drains and arrival times, on several ranks and across a resume."""

import numpy as np
import pytest

from tarn_tools.runs import Result, as_options, call


@pytest.fixture
def clipped(write):
    """An oblique valley with upright banks, clipped to an ellipse that holds a solid hole."""
    x, y = np.meshgrid(np.arange(140) + 0.5, np.arange(30) + 0.5)
    bed = -0.01 * x + np.where(abs(y - 8 - 0.12 * x) < 4, 0, 1.5)
    bed[(np.hypot((x - 70) / 68, (y - 15) / 14) > 1) | (np.hypot(x - 60, y - 15) < 2)] = -9999
    rows = "\n".join(" ".join(f"{value:.4f}" for value in row) for row in bed[::-1])
    write("bed.asc", "ncols 140\nnrows 30\nxllcorner 0\nyllcorner 0\ncellsize 1\n"
                     f"nodata_value -9999\n{rows}\n")
    return {"Physics/Bed": "file: bed.asc", "Physics/Manning": 0.03, "Physics/Rain": 1e-3,
            "Initial state/Surface": "0.3 - 0.005*x"}


def results_of(folder):
    return [(folder / name).read_bytes() for name in ("final.csv", "maxima.csv")]


def assert_same_in_two_legs(write, settings, end):
    """Compares a serial run with one that changes its ranks half way. Returns the last leg."""
    case = write("case.prm", "")
    common = {"Output/Formats": "csv", "Output/Maxima": "true", "Output/Times": end / 2, **settings}
    for folder, time, ranks in (("whole", end, 1), ("legs", end / 2, 3), ("legs", end, 2)):
        process = call([case, "--resume", "--output", case.parent / folder,
                        *as_options({**common, "Time/End": time})], ranks)
        assert process.returncode == 0, process.stderr
    assert f"checkpoint at t = {end / 2:g} s" in process.stdout
    assert results_of(case.parent / "legs") == results_of(case.parent / "whole")
    return Result(case.parent / "legs"), process


@pytest.mark.parametrize("outline, method, precision", [
    ("open", "hweno", "double"), ("normal depth: 0.01", "muscl", "single"),
    ("surface: 0.3 - 0.006*x", "hweno", "single"), ("wall", "hweno", "double")])
def test_an_outline_gives_the_same_bits(write, clipped, outline, method, precision):
    result, _ = assert_same_in_two_legs(write, {
        **clipped, "Boundaries/Outline": outline, "Scheme/Method": method,
        "Scheme/Precision": precision}, 20)
    summary = result.summary
    assert summary["volume_final"] == pytest.approx(
        summary["volume_initial"] + summary["volume_added"],
        rel=1e-12 if precision == "double" else 1e-5)
    rained = 20 * 1e-3 * len(result.table()["x"])
    assert (summary["volume_added"] == pytest.approx(rained)) == (outline == "wall")


def test_a_sea_remembers_its_lasting_current(write):
    result, _ = assert_same_in_two_legs(write, {
        "Domain/Upper corner": "2000, 300", "Domain/Cells": "20, 3", "Physics/Bed": -4,
        "Physics/Manning": 0.03, "Physics/Wind stress x": 1, "Initial state/Surface": 0,
        "Boundaries/West": "open", "Boundaries/East": "open"}, 20000)
    # Friction holds the wind: stress / density = g n^2 u^2 / h^(1/3).
    current = np.sqrt(1e-3 * 4 ** (1 / 3) / 9.81) / 0.03
    assert result.table()["discharge_x"] == pytest.approx(4 * current, rel=0.03)


def test_a_drain_that_runs_dry_says_so_once(write):
    _, process = assert_same_in_two_legs(write, {
        "Domain/Upper corner": "10, 10", "Domain/Cells": "10, 10", "Initial state/Depth": 0.1,
        "Physics/Sources": "drain: 1, circle=(5, 5, 20)"}, 40)
    assert process.stderr.count("ran dry") == 1 and " of the 40 m^3 " in process.stderr


@pytest.mark.parametrize("sign", [1, -1])
def test_the_arrival_of_a_wave_at_sea(write, sign):
    # The front of the ramp is 1 mm high after 10 s, and travels at sqrt(g h) = 10 m/s.
    result, _ = assert_same_in_two_legs(write, {
        "Domain/Upper corner": 2000, "Domain/Cells": 400, "Physics/Gravity": 10,
        "Physics/Bed": 90, "Initial state/Surface": 100, "Output/Arrival height": 1e-3,
        "Boundaries/West": f"surface: 100 + {sign}e-4*t"}, 100)
    maxima = result.table("maxima")
    expected = 10 + maxima["x"] / 10
    assert maxima["arrival_time"][expected < 99] == pytest.approx(expected[expected < 99], abs=0.6)
    assert np.isnan(maxima["arrival_time"][expected > 101]).all()


def test_a_side_without_data_says_so_once(write, clipped):
    process = call([write("case.prm", ""), *as_options(
        {**clipped, "Boundaries/West": "flow: 3", "Time/End": 0})], 2)
    assert process.returncode == 0
    assert process.stderr.count("Boundaries/West: 30 of the 30 faces") == 1


def test_a_runaway_is_not_done(write):
    case = write("case.prm", "")
    process = call([case, *as_options({
        "Domain/Upper corner": 100, "Domain/Cells": 20, "Initial state/Depth": 1,
        "Boundaries/West": "periodic", "Boundaries/East": "periodic",
        "Physics/Wind stress x": 1000, "Time/End": 1000})], 2)
    assert process.returncode == 1 and process.stderr.count("the speed runs away") == 1
    assert Result(case.parent / "output").summary["status"] == "failed"
