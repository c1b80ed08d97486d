"""Any number of ranks gives the same bytes."""

import numpy as np
import pytest

from tarn_tools.runs import as_options, call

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
    for ranks in rank_counts:
        parallel = run(case, settings, ranks=ranks, **options)
        assert parallel.summary["ranks"] == ranks
        assert parallel.summary["volume_added"] == pytest.approx(serial.summary["volume_added"])
        for name in names:
            same = (parallel.folder / name).read_bytes() == (serial.folder / name).read_bytes()
            assert same, f"{name} differs on {ranks} ranks"


def test_a_rough_coast(run, coast):
    assert_same_results(run, coast, {}, (2, 3, 5))


def test_rivers_weather_and_a_tracer(run, coast):
    assert_same_results(run, coast, {
        "Boundaries/West": "absorbing: 10", "Boundaries/East": "flow: 20 + t, from=5, to=30",
        "Boundaries/North": "rating curve: 10*(stage + 1), to=90; normal depth: 0.01, from=90",
        "Physics/Rain": "1e-3*(x > 60)*t", "Physics/Coriolis": 0.01, "Physics/Wind stress y": 3,
        "Physics/Air pressure": "100*sin(x/9 + t)", "Infiltration/Rate": 1e-3,
        "Infiltration/Suction": 0.1, "Infiltration/Moisture deficit": 0.3,
        "Physics/Sources": "inflow: 3, circle=(127, 18, 4); drain: 9, circle=(100, 20, 6)",
        "Tracer/Initial": "x/100", "Tracer/Boundaries": 2, "Time/End": 3}, (3,))


@pytest.mark.parametrize("method, precision", [
    ("hweno", "double"), ("hweno", "single"), ("hweno classic", "quadruple"),
    ("weno classic", "double")])
def test_a_periodic_basin(run, method, precision):
    settings = {"Domain/Cells": "33, 7", "Output/Gauges": "a: 0.5, 0.5", "Scheme/Method": method,
                "Scheme/Precision": precision}
    assert_same_results(run, "paper/accuracy_2d.prm", settings, (5,))


@pytest.mark.parametrize("cells", [3, 7, 401])
def test_a_channel_with_as_few_as_no_cells_for_a_rank(run, cells):
    settings = {"Domain/Cells": cells, "Output/Gauges": "a: 5", "Time/End": 40,
                "Boundaries/West": "surface: 0.005 + 0.0002*sin(t)", "Boundaries/East": "open"}
    assert_same_results(run, "verification/ritter.prm", settings, (5,))


def test_a_fault_on_one_rank_gives_one_message(coast):
    fault = {"Physics/Manning": "if(y > 36 && x > 130, -1, 0)"}
    process = call([coast, *as_options(fault)], ranks=3)
    assert process.returncode == 2
    assert process.stderr.count("the roughness is negative") == 1
