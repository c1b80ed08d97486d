"""Kills, signals, damage and full disks."""

import os
import random
import re
import shutil
import signal
import time

import netCDF4
import numpy as np
import pytest

from background import started
from tarn_tools.runs import EXECUTABLE, ROOT, Result, as_options, call

CASE = """
subsection Domain
  set Upper corner = 45, 22
  set Cells        = 45, 22
end
subsection Physics
  set Bed     = -1 + 0.04*x + 0.2*sin(x)*cos(y) + 0.1*min(t, 9)*exp(-(x-9)^2 - (y-9)^2)
  set Manning = 0.03
  set Rain    = 1e-4*(x > 30)
end
subsection Infiltration
  set Rate             = 5e-5
  set Suction          = 0.1
  set Moisture deficit = 0.3
end
subsection Initial state
  set Surface = 0
end
subsection Tracer
  set Initial = y
end
subsection Boundaries
  set West  = incident wave: 0.3*sin(t)
  set North = flow: 2, from=30, to=36
end
subsection Time
  set End = 6
end
subsection Output
  set Formats        = csv, vtu, netcdf, geotiff, report
  set Interval       = 1
  set Gauges         = a: 5, 5; b: 27, 11
  set Sections       = s: 20, 0, 22, 22
  set Gauge interval = 0.13
  set Maxima         = true
end
subsection Checkpoint
  set Interval = 0.7
end
"""


@pytest.fixture
def case(write):
    return write("case.prm", CASE)


def assert_same(folder, unbroken):
    names = {path.name for path in unbroken.folder.iterdir() if path.suffix != ".tarn"}
    assert names == {path.name for path in folder.iterdir() if path.is_file()
                     and path.suffix != ".tarn"}
    for name in names - {"summary.json", "parameters.prm", "report.html", "solution.nc"}:
        assert (folder / name).read_bytes() == (unbroken.folder / name).read_bytes(), name
    with netCDF4.Dataset(folder / "solution.nc") as own, \
            netCDF4.Dataset(unbroken.folder / "solution.nc") as other:
        for name in other.variables:
            np.testing.assert_array_equal(own[name][:].filled(np.nan),
                                          other[name][:].filled(np.nan))
    for key in ("status", "steps", "min_depth", "volume_initial", "volume_final", "volume_added"):
        assert Result(folder).summary[key] == unbroken.summary[key]
    for part in (r'"frames":\[.*?\]', r'"history":\[.*?\]'):
        own, other = (re.search(part, (f / "report.html").read_text())[0]
                      for f in (folder, unbroken.folder))
        assert own == other


def test_fifty_kills(run, case):
    settings, folder = {"Time/End": 150, "Output/Interval": 3}, case.parent / "output"
    unbroken, chance, drafts = run(case, settings), random.Random(8), []
    for kill in range(50):
        with started(case, settings, "--resume", ranks=chance.choice([1, 1, 2, 3])) as process:
            time.sleep(chance.uniform(0, 0.03))
            # Every other kill aims at a file that is being written.
            wanted = ("checkpoint*.part", "solution*.part")[kill // 2 % 2]
            while kill % 2 and process.poll() is None and not list(folder.glob(wanted)):
                pass
            assert process.poll() is None
        drafts += [path.name for path in folder.glob("*.part")]
        with netCDF4.Dataset(folder / "solution.nc") as file:
            assert file["depth"][-1].count() == 45 * 22
    assert "checkpoint.tarn.part" in drafts and any(name.startswith("solution") for name in drafts)
    process = call([case, "--resume", *as_options(settings)], 2)
    assert float(re.search(r"checkpoint at t = (\S+)", process.stdout)[1]) > 5
    assert_same(folder, unbroken)


@pytest.mark.parametrize("number, ranks",
                         [(signal.SIGTERM, 1), (signal.SIGINT, 1), (signal.SIGUSR1, 3)])
def test_a_signal_to_one_rank_stops_all_with_a_checkpoint(case, number, ranks):
    settings = {"Time/End": 1e5, "Checkpoint/Interval": "", "Output/Interval": ""}
    with started(case, settings, ranks=ranks) as process:
        os.kill(process.ranks[-1], number)
        assert process.wait(60) == 3
    stopped = Result(case.parent / "output").summary
    assert stopped["status"] == "stopped" and not (case.parent / "output/final.csv").exists()
    process = call([case, "--resume", *as_options({**settings, "Time/End": stopped["time"] + 1})])
    assert process.returncode == 0
    assert f"checkpoint at t = {stopped['time']:.8g} s" in process.stdout


@pytest.mark.parametrize("method, precision", [("hweno", "single"), ("muscl", "double")])
def test_a_wall_time_limit_and_a_later_end(run, case, method, precision):
    settings = {"Scheme/Method": method, "Scheme/Precision": precision}
    for more, status in (({"Checkpoint/Wall time limit": 1e-3}, 3), ({"Time/End": 2}, 0), ({}, 0),
                         ({}, 0)):
        assert call([case, "--resume", *as_options({**settings, **more})]).returncode == status
    folder = case.parent / "output"
    assert_same(folder, run(case, settings))
    assert Result(folder / "earlier-1").summary["time"] == 2 and not (folder / "earlier-2").exists()


def test_checkpoints_by_the_wall_time(case):
    settings = {"Time/End": 1e5, "Checkpoint/Interval": "", "Checkpoint/Wall time interval": 0.05}
    with started(case, settings) as process:
        previous = case.parent / "output/checkpoint-previous.tarn"
        while process.poll() is None and not previous.exists():
            time.sleep(0.01)
        assert process.poll() is None


@pytest.mark.parametrize("damage", [
    lambda data: data[:len(data) // 2], lambda data: b"",
    lambda data: data[:8] + b"\3" + data[9:],
    lambda data: data[:9999] + bytes([data[9999] ^ 4]) + data[10000:]])
def test_a_damaged_checkpoint_gives_way_to_the_previous(run, case, damage):
    folder = case.parent / "output"
    assert call([case, "--set", "Time/End=3"]).returncode == 0
    latest = folder / "checkpoint.tarn"
    latest.write_bytes(damage(latest.read_bytes()))
    process = call([case, "--resume", "--quiet"], 2)
    assert process.stderr.count("is damaged, so the run goes on from the previous") == 1
    assert_same(folder, run(case))


def test_a_checkpoint_that_does_not_fit_is_refused_and_nothing_changes(case):
    folder = case.parent / "output"
    assert call([case, "--set", "Time/End=3"]).returncode == 0
    before = {path: path.read_bytes() for path in folder.iterdir()}
    for key, value in {"Domain/Cells": "45, 23", "Domain/Upper corner": "46, 22", "Time/End": 2,
                       "Physics/Bed": -1, "Scheme/Method": "muscl", "Output/Gauges": "c: 1, 1",
                       "Output/Formats": "csv"}.items():
        process = call([case, "--resume", *as_options({key: value})])
        assert process.returncode == 2 and f": {key}: " in process.stderr
        assert "checkpoint" in process.stderr
        assert {path: path.read_bytes() for path in folder.iterdir()} == before
    for path in folder.glob("*.tarn"):
        path.write_bytes(path.read_bytes()[:-1])
    assert "no checkpoint is whole" in call([case, "--resume"]).stderr


def test_format_1_still_opens(run, tmp_path):
    """The stored case differs from the one that wrote the checkpoint only in its end."""
    stored = ROOT / "tests/checkpoints/format-1"
    case = shutil.copytree(stored, tmp_path / "stored") / "case.prm"
    resumed, earlier = Result(case.parent / "output"), Result(stored / "output")
    assert "checkpoint at t = 1 s" in call([case, "--resume", "--set", "Time/End=1"], 2).stdout
    # The gauge stands on the corner of four cells.
    for name in ("surface", "depth"):
        assert resumed.grids()[name][:2, :2].mean() == pytest.approx(
            earlier.table("gauges")[f"a.{name}"][-1], rel=1e-14)

    assert call([case, "--resume"]).returncode == 0
    for series in ("gauges.csv", "sections.csv"):
        text = (resumed.folder / series).read_text()
        assert text.startswith((earlier.folder / series).read_text()) and "\n1.2," in text
    summary = resumed.summary
    assert summary["volume_final"] == pytest.approx(
        summary["volume_initial"] + summary["volume_added"], rel=1e-13)
    # The soil's memory is the most that could be lost unseen. Methods may differ by a little.
    fresh = run(case)
    assert summary["volume_added"] == pytest.approx(fresh.summary["volume_added"], rel=0.03)
    for table in ("final", "maxima"):
        for name in ("depth", "discharge_x", "discharge_y", "max_depth", "tracer"):
            if name in fresh.table(table):
                np.testing.assert_allclose(resumed.table(table)[name], fresh.table(table)[name],
                                           atol=0.01)


def test_two_runs_into_one_folder(case):
    with started(case, {"Time/End": 1e5}) as first:
        second = call([case], 2)
        assert second.returncode == 2 and second.stderr.count("another run is writing") == 1
        with netCDF4.Dataset(case.parent / "output/solution.nc") as file:
            assert file["time"][0] == 0
        assert first.poll() is None and not (case.parent / "output/earlier-1").exists()


@pytest.mark.parametrize("formats, culprit", [
    ("csv", "checkpoint.tarn"), ("netcdf", "solution.nc"), ("", "gauges.csv")])
def test_a_full_disk_leaves_the_checkpoint_whole(case, formats, culprit):
    """A limit on the size of files stands in for it."""
    settings = {"Output/Formats": formats, "Checkpoint/Interval": 1 if formats == "csv" else 99,
                "Output/Gauge interval": 0.1 if formats else 1e-3, "Time/End": 1}
    assert call([case, *as_options(settings)]).returncode == 0
    folder = case.parent / "output"
    words = [case, "--resume", *as_options({**settings, "Time/End": 4})]
    checkpoint = (folder / "checkpoint.tarn").read_bytes()
    limit = (folder / culprit).stat().st_size + (-1000 if formats == "csv" else 1000)
    process = call([f"--fsize={limit}", EXECUTABLE, *words], program="prlimit")
    assert process.returncode == 1 and process.stderr.count("cannot be written") == 1
    assert culprit in process.stderr and not list(folder.glob("*.part"))
    assert (folder / "checkpoint.tarn").read_bytes() == checkpoint
    assert call(words).returncode == 0
    assert np.all(np.diff(Result(folder).table("gauges")["time"]) > 0)


def test_a_study_stops_and_goes_on(case):
    words = ["study", case, "--vary=Physics/Manning=0.02|0.04", "--resume"]
    assert call([*words, "--set", "Checkpoint/Wall time limit=0.001"]).returncode == 3
    assert "stopped" in (case.parent / "output/study.csv").read_text()
    assert call(words).returncode == 0
    assert (case.parent / "output/study.csv").read_text().count(",done,") == 2
