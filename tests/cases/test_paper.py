"""The paper's examples. Expected errors are those of an independent NumPy model of each method."""

import subprocess

import numpy as np
import pytest

from tarn_tools.fourier import depth_error
from tarn_tools.paper import contours, lakes, shocks
from tarn_tools.runs import CASES, ROOT, study

CLASSIC = ("hweno classic", "weno classic")


@pytest.mark.parametrize("case, cells, expected", [
    ("accuracy_1d", [25, 100, 800], [1.036e-2, 2.261e-4, 3.410e-7, 1.549e-2, 3.602e-4, 3.553e-7]),
    ("accuracy_2d", ["25, 25", "50, 50"], [2.515e-3, 1.727e-4, 4.749e-3, 4.157e-4])])
def test_classic_methods_on_smooth_flow(tmp_path, case, cells, expected):
    results = study(CASES / f"paper/{case}.prm", tmp_path,
                    {"Scheme/Method": CLASSIC, "Domain/Cells": cells})
    assert [depth_error(result) for result in results] == pytest.approx(expected, rel=0.03)


def test_the_default_shows_fifth_order(run):
    coarse, fine = (depth_error(run("paper/accuracy_2d.prm", {"Domain/Cells": f"{n}, {n}"}))
                    for n in (100, 200))
    assert fine < 6e-8 and np.log2(coarse / fine) > 4.7


@pytest.mark.parametrize("lake, case, settings", [
    ("1D, smooth", "lake_1d", {}), ("1D, step", "lake_1d", {"Constants": "step=1"}),
    ("2D", "lake_2d", {"Domain/Cells": "20, 20"})])
def test_lakes_stay_at_rest_in_every_precision(tmp_path, lake, case, settings):
    results = iter(study(CASES / f"paper/{case}.prm", tmp_path, {
        "Scheme/Precision": lakes.PRECISIONS, "Scheme/Method": [*CLASSIC, "hweno"]}, settings))
    for surface_bound, discharge_bound in lakes.PUBLISHED[lake]:
        for factor in (10, 10, 0):
            errors = next(results).summary["errors"]
            assert errors["surface"]["linf"] <= factor * surface_bound
            assert errors["discharge_x"]["linf"] <= factor * discharge_bound
            # Round-off far below the paper's would mean a wider type than was asked for.
            assert errors["discharge_x"]["linf"] >= factor * discharge_bound / 1000


@pytest.mark.parametrize("example, jump, classic, default", [
    ("pulse of 0.2", 0.2, 1.56e-3, 1.33e-3), ("wavy bed", 1.65, 7.29e-3, 5.39e-3),
    ("dam break, t = 15", 5, 1.65e-2, 1.36e-2), ("dam break, t = 60", 5, 1.98e-2, 1.98e-2)])
def test_shocks(run, example, jump, classic, default):
    case, settings = shocks.EXAMPLES[example]
    reference, paper, tarn = (run(f"paper/{case}.prm", {**settings, **more}).table()["surface"]
                              for more in (shocks.REFERENCE, {"Scheme/Method": CLASSIC[0]}, {}))
    assert shocks.mean_error(paper, reference) == pytest.approx(classic, rel=0.03)
    assert shocks.mean_error(tarn, reference) < 1.05 * default
    assert shocks.overshoot(tarn, reference) < 0.01 * jump


def test_the_small_pulse_needs_no_tuning(run):
    case, tuned = shocks.EXAMPLES["pulse of 1e-3"]
    reference, paper, tarn = (run(f"paper/{case}.prm", keys).table()["surface"] for keys in (
        {**tuned, **shocks.REFERENCE}, {**tuned, "Scheme/Method": CLASSIC[0]},
        {"Constants": "height=1e-3"}))
    assert shocks.mean_error(tarn, reference) <= shocks.mean_error(paper, reference)
    assert shocks.overshoot(tarn, reference) < 0.01 * 1e-3


def test_the_2d_pulse_is_symmetric_and_near_the_papers_contours(run):
    surfaces = run("paper/pulse_2d.prm").snapshots("surface")
    for time, (low, high) in contours.RANGES.items():
        assert abs(surfaces[time] - surfaces[time][::-1]).max() < 1e-9
        assert surfaces[time].min() == pytest.approx(low, abs=0.25 * (high - low))
        assert surfaces[time].max() == pytest.approx(high, abs=0.25 * (high - low))


def test_one_command_makes_every_table_and_figure(tmp_path):
    subprocess.run([ROOT / "contrib/reproduce-paper", "--small", "--output", tmp_path], check=True)
    assert {path.stem for path in (CASES / "paper").glob("*.prm")} <= {
        path.name.removesuffix("_0").removesuffix("_2").removesuffix("_3")
        for path in (tmp_path / "runs").iterdir()}
    assert len(list(tmp_path.glob("*.png"))) == 6 and len(list(tmp_path.glob("*.md"))) == 7
