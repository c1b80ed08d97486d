"""Errors against exact solutions. The bounds are multiples of the errors of tests/model."""

import pytest

from model.errors import Run, stored
from tarn_tools.fourier import depth_error

MODEL = stored()

# The model has only the shores' scheme, and doc/method.md leaves its wave speeds open.
SHORE_MARGIN = 1.3


@pytest.mark.parametrize("cells, cfl", [
    (25, 0.6), (50, 0.6), (100, 0.6), (200, 0.6), (50, 0.15), (100, 0.15)])
def test_smooth_flow_in_2d(run, cells, cfl):
    result = run("paper/accuracy_2d.prm", {
        "Domain/Cells": f"{cells}, {cells}", "Time/CFL": cfl, "Time/Integrator": "ssprk3"})
    assert depth_error(result) < 1.1 * MODEL[Run("accuracy_2d", "hweno", cells, cfl)]


def assert_conserved_and_positive(result):
    summary = result.summary
    assert summary["volume_final"] == pytest.approx(summary["volume_initial"], rel=1e-12, abs=0)
    assert summary["min_depth"] >= 0
    assert result.table()["depth"].min() >= 0


@pytest.mark.parametrize("case, cells", [("thacker", 100), ("ritter", 400)])
def test_flow_onto_dry_land(run, case, cells):
    result = run(f"verification/{case}.prm")
    assert result.summary["shape"][0] == cells
    error = result.summary["errors"]["surface"]["l1"]
    assert error < SHORE_MARGIN * MODEL[Run(case, "muscl", cells)]
    assert_conserved_and_positive(result)
