import subprocess

import netCDF4
import numpy as np
import pytest

from input_files import geotiff
from tarn_tools.runs import CASES, Result, run_in_host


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


@pytest.mark.parametrize("crs, west, south, cell", [
    ("EPSG:32633", 500000.5, 5e6, 2.5), ("EPSG:4326", 10.25, 50.5, 1e-4),
    ("EPSG:3857", 1e6, 8e6, 9)])
def test_the_mesh_of_a_raster_gives_the_bits_of_the_executable(run, write, tmp_path, crs, west,
                                                               south, cell):
    case = write("case.prm", "")
    settings = {
        "Physics/Bed": geotiff(tmp_path / "bed.tif", np.arange(96).reshape(8, 12) / 50, west, south,
                               cell, crs),
        "Initial state/Depth": 0.5, "Time/End": 3, "Output/Formats": "csv"}
    run_in_host(case, tmp_path / "host", settings, 2, 2)
    expected = run(case, settings).folder
    assert (tmp_path / "host/final.csv").read_bytes() == (expected / "final.csv").read_bytes()


def test_a_decimal_comma_changes_no_file(write, tmp_path, monkeypatch):
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8"],
                   check=True)
    level = write("level.csv", "time,surface\n0,0.25\n1500.5,0.75\n")
    case = write("case.prm", "set Constants = a=0.5")
    settings = {
        "Physics/Bed": geotiff(tmp_path / "bed.tif", np.full((8, 12), -1000.5), 174.5, 40.5, 0.75,
                               "EPSG:4326"),
        "Domain/Cells": "12, 8", "Physics/Manning": "0.03*a", "Initial state/Surface": 0.25,
        "Boundaries/West": f"surface: file: {level}, outside=hold",
        "Time/End": 1500.5, "Output/Interval": 500.25,
        "Output/Formats": "csv, vtu, netcdf, geotiff, report", "Output/Gauges": "a: 178.5, 43.25",
        "Output/Maxima": "true"}
    run_in_host(case, tmp_path / "output", settings, 1)
    plain = (tmp_path / "output").rename(tmp_path / "plain")
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    monkeypatch.setenv("LC_ALL", "de_DE.UTF-8")
    run_in_host(case, tmp_path / "output", settings, 1)

    def content(path):
        if path.suffix != ".nc":
            return path.read_bytes()
        with netCDF4.Dataset(path) as file:
            return [(str(v.__dict__), v[:].tolist()) for v in file.variables.values()]
    # The other two hold the run's own seconds.
    for path in plain.rglob("*.*"):
        if path.name not in ("summary.json", "report.html"):
            assert content(tmp_path / "output" / path.relative_to(plain)) == content(path), path
    assert Result(tmp_path / "output").summary["time"] == 1500.5


def test_an_uplift_in_the_first_instant_runs_off_as_two_waves(run):
    result = run("verification/ritter.prm", {
        "Physics/Bed": "-1 + if(t > 0, 1e-5*exp(-4*(x-5)^2), 0)", "Physics/Gravity": 1,
        "Initial state/Depth": 1, "Time/End": 2, "Output/Maxima": "true",
        "Exact solution/Surface": "0.5e-5*(exp(-4*(x-5-t)^2) + exp(-4*(x-5+t)^2))"})
    assert result.summary["errors"]["surface"]["linf"] < 1e-9
    assert result.summary["volume_final"] == pytest.approx(10, rel=1e-14)
    assert result.table()["bed"].max() == pytest.approx(-1 + 1e-5, abs=1e-8)
    assert np.nanmax(result.table("maxima")["max_surface"]) == pytest.approx(1e-5, rel=0.01)
