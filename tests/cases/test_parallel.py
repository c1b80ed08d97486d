"""Any number of ranks and threads gives the same bytes."""

import os

import numpy as np
import pytest

from input_files import geotiff
from tarn_tools.runs import EXECUTABLE, Result, as_options, call, precisions

COAST = """
subsection Physics
  set Bed     = file: coast.asc
  set Manning = 0.02 + 0.01*sin(x/9)
end
subsection Initial state
  set Surface = if((x-100)^2 + (y-20)^2 < 100, 1.5, 0)
end
subsection Boundaries
  set West  = incident wave: 0.3*sin(t)
  set East  = open
  set South = surface: 0.1*sin(t + x/30)*min(t, 1)
end
subsection Time
  set End = 6
end
subsection Output
  set Times  = 1.7
  set Gauges = a: 127.2, 18.1; b: 0, 0; c: 97.5, 24
  set Maxima = true
end
"""


@pytest.fixture
def coast(write):
    random = np.random.default_rng(1)
    bed = np.linspace(-3, 1, 139) + 0.3 * random.random((37, 139))
    bed[random.random(bed.shape) < 0.03] = -9999
    bed[[12, 13, 18, 19, 36], :] = np.abs(bed[[12, 13, 18, 19, 36], :]) % 1 - 1.2
    rows = "\n".join(" ".join(map(str, row)) for row in bed)
    write("coast.asc", "ncols 139\nnrows 37\nxllcorner 0\nyllcorner 0\ncellsize 1\n"
          f"NODATA_value -9999\n{rows}\n")
    return write("coast.prm", COAST)


def assert_same_results(run, case, settings, rank_counts, **options):
    serial = run(case, settings, **options)
    names = [path.name for path in serial.folder.iterdir() if path.suffix in (".csv", ".vtu")]
    assert {"final.csv", "gauges.csv"} <= set(names)
    for ranks, threads in (*((ranks, 1) for ranks in rank_counts), (1, 3)):
        parallel = run(case, settings, ranks=ranks, threads=threads, **options)
        assert (parallel.summary["ranks"], parallel.summary["threads"]) == (ranks, threads)
        for key in ("volume_added", "volume_final"):
            assert parallel.summary[key] == serial.summary[key]
        for name in names:
            same = (parallel.folder / name).read_bytes() == (serial.folder / name).read_bytes()
            assert same, f"{name} differs on {ranks} ranks of {threads} threads"


@pytest.mark.parametrize("method", ["hweno", "muscl"])
def test_threads_sample_a_stack_of_files_alike(run, coast, write, method):
    ground = geotiff(coast.parent / "ground.tif", np.random.default_rng(2).random((300, 600)) - 2)
    house = write("house.geojson", '{"type": "Polygon", "coordinates": '
                                   '[[[200, 100], [300, 120], [260, 280], [200, 100]]]}')
    profile = write("profile.csv", "x,bed\n0,0\n600,1\n")
    assert_same_results(run, coast, {
        "Physics/Bed": f"add: file: {house}, value=3; add: file: {profile}; {ground}",
        "Domain/Cells": "280, 140", "Scheme/Method": method, "Time/End": 0.2, "Output/Times": "",
        "Output/Formats": "csv"}, [])


def test_a_rough_coast(run, coast):
    assert_same_results(run, coast, {}, (2, 3, 5))


@pytest.mark.parametrize("more", [
    {"Physics/Sources": "inflow: 3, circle=(130, 8, 4)", "Boundaries/North": "open"},
    {"Physics/Rain": "1e-3*t", "Scheme/Precision": "single", "Boundaries/Outline": "open"}])
def test_one_stage_steps(run, coast, more):
    assert_same_results(run, coast, {"Scheme/Method": "muscl", **more}, (2, 5))


@pytest.mark.parametrize("method", ["hweno", "muscl"])
def test_rivers_weather_and_a_tracer(run, coast, method):
    assert_same_results(run, coast, {
        "Scheme/Method": method,
        "Boundaries/West": "absorbing: 10", "Boundaries/East": "flow: 20 + t, from=5, to=30",
        "Boundaries/North": "rating curve: 10*(stage + 1), to=90; normal depth: 0.01, from=90",
        "Physics/Rain": "1e-3*(x > 60)*t", "Physics/Coriolis": 0.01, "Physics/Wind stress y": 3,
        "Physics/Air pressure": "100*sin(x/9 + t)", "Infiltration/Rate": 1e-3,
        "Infiltration/Suction": 0.1, "Infiltration/Moisture deficit": 0.3,
        "Physics/Sources": "inflow: 3, circle=(127, 18, 4); drain: 9, circle=(100, 20, 6)",
        "Tracer/Initial": "x/100", "Tracer/Boundaries": 2, "Time/End": 3}, (3,))


@pytest.mark.parametrize("method, precision", [
    ("muscl", "double"), ("hweno", "single"), ("hweno classic", "quadruple"),
    ("weno classic", "double")])
def test_a_periodic_basin(run, method, precision):
    if precision not in precisions():
        pytest.skip(f"this build has no {precision} precision")
    settings = {"Domain/Cells": "33, 7", "Output/Gauges": "a: 0.5, 0.5", "Scheme/Method": method,
                "Scheme/Precision": precision}
    assert_same_results(run, "paper/accuracy_2d.prm", settings, (5,))


@pytest.mark.parametrize("cells", [3, 7, 401])
def test_a_channel_with_as_few_as_no_cells_for_a_rank(run, cells):
    settings = {"Domain/Cells": cells, "Output/Gauges": "a: 5", "Time/End": 40,
                "Boundaries/West": "surface: 0.005 + 0.0002*sin(t)", "Boundaries/East": "open"}
    assert_same_results(run, "verification/ritter.prm", settings, (5,))


@pytest.mark.parametrize("method", ["hweno", "muscl"])
def test_ranks_follow_a_flood(run, write, method):
    case = write("flood.prm", COAST.replace("file: coast.asc", "0.1*abs(x - 20) - 0.02*y"))
    settings = {"Domain/Upper corner": "40, 240", "Domain/Cells": "40, 240", "Time/End": 30,
                "Initial state/Surface": "if(y < 20, 1, -9)", "Boundaries/West": "wall",
                "Boundaries/South": "flow: 9", "Output/Gauges": "a: 20, 30", "Tracer/Initial": 1,
                "Infiltration/Rate": 1e-4, "Output/Gauge interval": 0.7, "Output/Interval": 10,
                "Scheme/Method": method}
    serial, parallel = run(case, settings), run(case, settings, ranks=3, threads=2)
    assert parallel.summary["rebalances"] > 0
    assert parallel.summary["volume_added"] == serial.summary["volume_added"]
    for path in serial.folder.iterdir():
        if path.suffix in (".csv", ".vtu", ".pvd"):
            assert (parallel.folder / path.name).read_bytes() == path.read_bytes(), path.name


def test_threads_fill_the_cores_and_no_more(coast):
    cores = len(os.sched_getaffinity(0))
    for ranks, launcher in ((1, ["taskset", "-c", min(os.sched_getaffinity(0))]), (1, []), (2, [])):
        words = [*launcher, EXECUTABLE, coast, "--set", "Time/End=0"]
        assert call(words[1:], ranks, program=words[0]).returncode == 0
        threads = Result(coast.parent / "output").summary["threads"]
        assert threads == 1 if launcher else 1 <= threads <= max(1, cores // ranks)


def test_a_fault_on_one_rank_gives_one_message(coast):
    fault = {"Physics/Manning": "if(y > 36 && x > 130, -1, 0)"}
    process = call([coast, *as_options(fault)], ranks=3)
    assert process.returncode == 2
    assert process.stderr.count("the roughness is negative") == 1
