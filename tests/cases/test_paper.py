"""The paper's examples, against its own figures and against tests/model."""

import subprocess

import numpy as np
import pytest

from model import high_order
from model.errors import SMOOTH, Run, stored
from model.examples import SHOCKS
from tarn_tools.fourier import depth_error
from tarn_tools.paper import contours, lakes, shocks
from tarn_tools.runs import CASES, ROOT, precisions, study

CLASSIC = ("hweno classic", "weno classic")
MODEL = stored()


@pytest.mark.parametrize("case, sizes", [
    ("accuracy_1d", [25, 100, 800]), ("accuracy_2d", [25, 50])])
@pytest.mark.parametrize("method", CLASSIC)
def test_classic_methods_on_smooth_flow(tmp_path, method, case, sizes):
    dimension = len(SMOOTH[case].discharges)
    results = study(CASES / f"paper/{case}.prm", tmp_path,
                    {"Domain/Cells": [", ".join(dimension * [str(size)]) for size in sizes]},
                    {"Scheme/Method": method})
    assert [depth_error(result) for result in results] == pytest.approx(
        [MODEL[Run(case, method, size)] for size in sizes], rel=1e-3)
    modelled = high_order.solve(SMOOTH[case], sizes[0], method)[0]
    assert abs(results[0].grids()["depth"] - modelled).max() < 1e-9


def test_the_default_shows_fifth_order(run):
    coarse, fine = (depth_error(run("paper/accuracy_2d.prm", {"Domain/Cells": f"{n}, {n}"}))
                    for n in (100, 200))
    assert np.log2(coarse / fine) > 4.7
    # With such short steps the model's error is that in space, which falls at fifth order.
    assert fine < 1.1 * MODEL[Run("accuracy_2d", "hweno", 100, cfl=0.15)] / 2 ** 5


@pytest.mark.parametrize("lake, case, settings", [
    ("1D, smooth", "lake_1d", {}), ("1D, step", "lake_1d", {"Constants": "step=1"}),
    ("2D", "lake_2d", {"Domain/Cells": "20, 20"})])
def test_lakes_stay_at_rest_in_every_precision(tmp_path, lake, case, settings):
    results = iter(study(CASES / f"paper/{case}.prm", tmp_path, {
        "Scheme/Precision": precisions(), "Scheme/Method": [*CLASSIC, "hweno"]}, settings))
    for surface_bound, discharge_bound in lakes.PUBLISHED[lake][:len(precisions())]:
        for factor in (10, 10, 0):
            errors = next(results).summary["errors"]
            assert errors["surface"]["linf"] <= factor * surface_bound
            assert errors["discharge_x"]["linf"] <= factor * discharge_bound
            # Round-off far below the paper's would mean a wider type than was asked for.
            assert errors["discharge_x"]["linf"] >= factor * discharge_bound / 1000


def modelled_surface(name, method):
    return SHOCKS[name].profile(high_order.solve(SHOCKS[name], 200, method))["surface"]


def initial_jump(example):
    return np.ptp(example.surface(*example.grid(200).points()))


@pytest.mark.parametrize("name", SHOCKS)
@pytest.mark.parametrize("method", CLASSIC)
def test_classic_methods_at_shocks(run, method, name):
    """The sides of the model's wider domain play no part, and no output time cuts a step."""
    (case, settings), example = shocks.EXAMPLES[name], SHOCKS[name]
    grid = example.grid(200)
    surface = run(f"paper/{case}.prm", {
        **settings, "Scheme/Method": method, "Domain/Cells": grid.cells,
        "Output/Times": "", "Domain/Lower corner": grid.lower,
        "Domain/Upper corner": grid.lower + grid.cells * grid.spacing}).table()["surface"]
    difference = example.shown(surface, 200) - modelled_surface(name, method)
    assert abs(difference).max() < 1e-5 * initial_jump(example)


@pytest.mark.parametrize("name", SHOCKS)
def test_the_default_at_shocks_needs_no_tuning(run, name):
    case, tuned = shocks.EXAMPLES[name]
    settings = {key: value for key, value in tuned.items() if key != "Scheme/Epsilon"}
    surface = run(f"paper/{case}.prm", settings).table()["surface"]
    fine, modelled = shocks.reference(name)["surface"], modelled_surface(name, "hweno")
    assert shocks.mean_error(surface, fine) < 1.05 * shocks.mean_error(modelled, fine)
    assert shocks.overshoot(surface, fine) < 0.01 * initial_jump(SHOCKS[name])


def test_the_2d_pulse_is_symmetric_and_near_the_papers_contours(run):
    surfaces = run("paper/pulse_2d.prm").snapshots("surface")
    for time, (low, high) in contours.RANGES.items():
        # Late on, the limiter amplifies round-off in the ripples that the hump sends back.
        assert abs(surfaces[time] - surfaces[time][::-1]).max() < (1e-9 if time < 0.4 else 1e-7)
        assert surfaces[time].min() == pytest.approx(low, abs=0.25 * (high - low))
        assert surfaces[time].max() == pytest.approx(high, abs=0.25 * (high - low))


def test_one_command_makes_every_table_and_figure(tmp_path):
    subprocess.run([ROOT / "contrib/reproduce-paper", "--small", "--output", tmp_path], check=True)
    assert {path.stem for path in (CASES / "paper").glob("*.prm")} <= {
        path.name.removesuffix("_0").removesuffix("_2").removesuffix("_3")
        for path in (tmp_path / "runs").iterdir()}
    assert len(list(tmp_path.glob("*.png"))) == 6 and len(list(tmp_path.glob("*.md"))) == 7
