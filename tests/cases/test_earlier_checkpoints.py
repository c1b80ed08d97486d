"""Checkpoints of runs whose files the first edition of the reading rules read.

Version 0.1.0 wrote each at t = 1 s. All are closed lakes, 2 m deep as they were read then, on
which 0.1 mm of rain falls each second.
"""

import shutil

import numpy as np
import pytest

from tarn_tools.runs import ROOT, Result, call

STORED = ROOT / "tests/checkpoints/format-1/first-reading"
WARNING = "began under an earlier Tarn"


@pytest.fixture
def stored(tmp_path):
    return lambda name: shutil.copytree(STORED / name, tmp_path / name) / "case.prm"


@pytest.mark.parametrize("name, cells, bed", [
    ("mask", 32, -2), ("mercator", 8, -2), ("window", 8, -2), ("feet", 32, -2), ("depths", 8, 2),
    ("uplift", 32, -2), ("wrong-unit", 32, -2), ("gauges", 32, -2), ("plain", 8, -2)])
def test_it_goes_on_as_it_began_and_so_does_its_next_checkpoint(stored, name, cells, bed):
    case = stored(name)
    for end, ranks in ((2, 2), (3, 1)):
        process = call([case, "--resume", "--set", f"Time/End={end}"], ranks)
        assert process.returncode == 0, process.stderr
        assert f"checkpoint at t = {end - 1} s" in process.stdout
        assert process.stderr.count(WARNING) == (name != "plain")
        result = Result(case.parent / "output")
        assert list(result.table()["bed"]) == cells * [bed]
        times = np.arange(0, end + 0.1, 0.5)
        assert result.table("gauges")["time"] == pytest.approx(times)
        assert result.table("gauges")["g.depth"] == pytest.approx(2 + 1e-4 * times, abs=1e-9)


@pytest.mark.parametrize("name, file, old, new", [
    ("mask", "case.prm", "; -2", "; -2.5"), ("mercator", "bed.asc", "-2\n", "-3\n"),
    ("feet", "case.prm", "bed.csv", "bed.csv, units=ft"),
    ("wrong-unit", "bed.csv", "8,-2", "8,-3"), ("plain", "bed.asc", "-2\n", "-3\n")])
def test_a_bed_that_was_changed_is_refused(stored, name, file, old, new):
    case = stored(name)
    case.with_name(file).write_text(case.with_name(file).read_text().replace(old, new))
    process = call([case, "--resume"])
    assert process.returncode == 2 and "Physics/Bed: the bed is" in process.stderr


def test_a_fresh_run_beside_it_reads_the_files_as_they_say(stored):
    case = stored("feet")
    for words in (["--set", "Checkpoint/Interval=1"], ["--resume", "--set", "Time/End=3"]):
        process = call([case, *words])
        assert process.returncode == 0 and WARNING not in process.stderr
        assert Result(case.parent / "output").table()["bed"] == pytest.approx(-2 * 0.3048)


@pytest.mark.parametrize("name, cause", [
    ("wrong-unit", "cannot be turned"), ("gauges", "has no x")])
def test_a_fresh_run_beside_it_is_refused_for_what_is_wrong(stored, name, cause):
    case = stored(name)
    process = call([case], 2)
    assert process.returncode == 2 and process.stderr.count(cause) == 1
    assert (case.parent / "output/checkpoint.tarn").exists()
