import numpy as np
import pytest

from tarn_tools.runs import CASES, run_in_host


@pytest.mark.parametrize("case, settings", [
    ("verification/thacker.prm", {"Domain/Cells": "40, 40", "Time/End": 2}),
    ("paper/pulse_2d.prm", {"Domain/Cells": "144, 24", "Domain/Upper corner": "1.7, 0.9"})])
def test_a_case_on_a_p4est_mesh_gives_the_bits_of_the_executable(run, tmp_path, case, settings):
    settings = {**settings, "Output/Gauges": "a: 1.2, 0.7", "Output/Maxima": "true"}
    expected = run(case, settings).folder
    for ranks, points_per_cell in ((1, 4), (3, 1)):
        run_in_host(CASES / case, tmp_path / "host", settings, points_per_cell, ranks)
        for name in ("final.csv", "gauges.csv", "maxima.csv"):
            same = (tmp_path / "host" / name).read_bytes() == (expected / name).read_bytes()
            assert same, f"{name} differs on {ranks} ranks"


def test_an_uplift_in_the_first_instant_runs_off_as_two_waves(run):
    result = run("verification/ritter.prm", {
        "Physics/Bed": "-1 + if(t > 0, 1e-5*exp(-4*(x-5)^2), 0)", "Physics/Gravity": 1,
        "Initial state/Depth": 1, "Time/End": 2, "Output/Maxima": "true",
        "Exact solution/Surface": "0.5e-5*(exp(-4*(x-5-t)^2) + exp(-4*(x-5+t)^2))"})
    assert result.summary["errors"]["surface"]["linf"] < 1e-9
    assert result.summary["volume_final"] == pytest.approx(10, rel=1e-14)
    assert result.table()["bed"].max() == pytest.approx(-1 + 1e-5, abs=1e-8)
    assert np.nanmax(result.table("maxima")["max_surface"]) == pytest.approx(1e-5, rel=0.01)
