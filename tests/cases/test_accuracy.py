"""Errors against exact solutions. The bounds are those of an independent NumPy model."""

import pytest

from tarn_tools.fourier import depth_error


@pytest.mark.parametrize("cells, cfl, expected", [
    (25, 0.6, 1.29e-3), (50, 0.6, 5.7e-5), (100, 0.6, 3.94e-6), (200, 0.6, 4.18e-7),
    (50, 0.15, 4.9e-5), (100, 0.15, 1.46e-6)])
def test_smooth_flow_in_2d(run, cells, cfl, expected):
    result = run("paper/accuracy_2d.prm", {
        "Domain/Cells": f"{cells}, {cells}", "Time/CFL": cfl, "Time/Integrator": "ssprk3"})
    assert depth_error(result) < 1.1 * expected


def assert_conserved_and_positive(result):
    summary = result.summary
    assert summary["volume_final"] == pytest.approx(summary["volume_initial"], rel=1e-12, abs=0)
    assert summary["min_depth"] >= 0
    assert result.table()["depth"].min() >= 0


def test_thacker_bowl(run):
    result = run("verification/thacker.prm")
    mean_depth = result.summary["volume_initial"] / 16
    assert result.summary["errors"]["surface"]["l1"] / mean_depth < 3.25e-2
    assert_conserved_and_positive(result)


def test_ritter_dam_break(run):
    result = run("verification/ritter.prm")
    assert result.summary["errors"]["surface"]["l1"] / 0.005 < 1.05e-3
    assert_conserved_and_positive(result)
