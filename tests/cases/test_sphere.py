"""The sphere through the executable: its order, its longitudes, its files and its checkpoints."""

import numpy as np
import pytest

from input_files import geotiff, transform
from tarn_tools.runs import call
from test_parallel import assert_same_results

RADIUS = 6371000
SPHERE = {"Domain/Geometry": "sphere"}
HUMP = "exp(-(sin((x - 175)*pi/360)^2*13000 + (y - 40)^2)/40)"


def relief(longitude, latitude):
    return -2000 + 2500 * np.sin(np.radians(9 * longitude)) * np.cos(np.radians(11 * latitude))


def globe(path, west, **options):
    """Cells of 2 degrees, from pole to pole."""
    longitude, latitude = np.meshgrid(np.arange(west + 1, west + 360, 2), np.arange(-89, 90, 2))
    return geotiff(path, np.round(relief(longitude, latitude)), west, -90, 2, **options)


@pytest.fixture
def ocean(write, tmp_path):
    return write("ocean.prm", f"""
subsection Domain
  set Geometry     = sphere
  set Lower corner = -180, 10
  set Upper corner = 180, 70
end
subsection Physics
  set Bed     = {globe(tmp_path / "globe.tif", 0, crs="EPSG:4326")}
  set Manning = 0.025
end
subsection Initial state
  set Surface = {HUMP}
end
subsection Boundaries
  set West  = periodic
  set East  = periodic
  set South = open
end
subsection Time
  set End = 15000
end
subsection Output
  set Gauges   = a: 187, 41; b: -173, 41
  set Sections = box: 170, 30, -170, 30, -170, 50, 170, 50, 170, 30
  set Formats  = csv
end
""")


def test_a_tilted_zonal_flow_has_fifth_order(run):
    errors = [run("verification/williamson.prm", {"Domain/Cells": cells}).summary["errors"]
              for cells in ("20, 15", "40, 30")]
    for quantity in ("surface", "discharge_x", "discharge_y"):
        assert np.log2(errors[0][quantity]["l1"] / errors[1][quantity]["l1"]) > 4.5


@pytest.mark.parametrize("method, precision", [("hweno", "double"), ("muscl", "single")])
def test_ranks_and_threads_give_the_same_bytes(run, ocean, method, precision):
    assert_same_results(run, ocean, {"Scheme/Method": method, "Scheme/Precision": precision}, [3])


@pytest.mark.parametrize("method", ["hweno", "muscl"])
def test_the_seam_of_the_globe_does_not_show(run, ocean, tmp_path, method):
    settings = {"Scheme/Method": method}
    across = run(ocean, settings)
    inside = run(ocean, {**settings, "Domain/Lower corner": "0, 10",
                         "Domain/Upper corner": "360, 70",
                         "Physics/Bed": globe(tmp_path / "unnamed.tif", -180)})
    assert abs(np.roll(across.grids()["surface"], 90, axis=1)
               - inside.grids()["surface"]).max() < 1e-6
    gauges = across.table("gauges")
    assert (gauges["a.surface"] == gauges["b.surface"]).all() and gauges["a.surface"].max() > 0.05
    assert across.table("sections")["box.volume"][-1] == pytest.approx(
        inside.table("sections")["box.volume"][-1], rel=1e-6)


def test_a_closed_section_counts_what_its_inside_has_lost(run, ocean):
    start, end = run(ocean, {"Time/End": 0}).table(), run(ocean)
    inside = (abs(start["x"]) > 170) & (abs(start["y"] - 40) < 10)
    areas = RADIUS ** 2 * np.radians(2) * (np.sin(np.radians(start["y"] + 1))
                                           - np.sin(np.radians(start["y"] - 1)))
    lost = ((start["depth"] - end.table()["depth"]) * areas)[inside].sum()
    assert end.table("sections")["box.volume"][-1] == pytest.approx(lost, rel=1e-9)


def test_a_window_may_be_wider_than_half_the_globe(pose, tmp_path):
    cells = pose({**SPHERE, "Physics/Bed": globe(tmp_path / "globe.tif", -180),
                  "Domain/Lower corner": "100, -10", "Domain/Upper corner": "-60, 10"}).table()
    assert (cells["x"].min(), cells["x"].max(), len(cells["x"])) == (101, 299, 1000)
    assert cells["bed"] == pytest.approx(relief(cells["x"], cells["y"]), abs=0.51)


def test_a_projected_bed_is_read_in_degrees(pose, tmp_path):
    east, north = np.meshgrid(400500 + 1000 * np.arange(60), 5000500 + 1000 * np.arange(50))
    bed = geotiff(tmp_path / "utm.tif", (east - 4e5) / 100 + (north - 5e6) / 300, 4e5, 5e6, 1000,
                  "EPSG:32632")
    cells = pose({**SPHERE, "Physics/Bed": bed}).table()
    east, north = np.transpose(transform(np.c_[cells["x"], cells["y"]], "EPSG:4326", "EPSG:32632"))
    assert len(east) > 2500
    assert cells["bed"] == pytest.approx((east - 4e5) / 100 + (north - 5e6) / 300, abs=1)


def test_what_is_probably_a_slip_is_named(pose, refusal, tmp_path):
    whole = {"Physics/Bed": globe(tmp_path / "globe.tif", -180, crs="EPSG:4326")}
    assert "too near the pole" in refusal({**SPHERE, **whole}, ranks=2)
    band = {**whole, "Domain/Lower corner": "-180, -60", "Domain/Upper corner": "180, 60"}
    assert "periodic" in pose({**SPHERE, **band}).summary["warnings"][0]
    flat = pose({**whole, "Domain/Lower corner": "120, 10", "Domain/Upper corner": "170, 50"})
    assert "Domain/Geometry to sphere" in flat.summary["warnings"][0]
    metres = geotiff(tmp_path / "metres.tif", np.zeros((4, 4)), 5e5, 4e6, 100)
    assert "crs=EPSG" in refusal({**SPHERE, "Physics/Bed": metres})


def test_a_run_resumes_on_the_same_sphere_alone(run, ocean):
    whole = run(ocean, {"Output/Times": 7000})
    first = run(ocean, {"Time/End": 7000, "Checkpoint/Interval": 1e9})
    words = [ocean, "--output", first.folder, "--resume"]
    other = call([*words, "--set", "Domain/Radius=6367500"])
    assert other.returncode == 2 and "sphere of radius" in other.stderr
    assert call(words, ranks=2).returncode == 0
    assert (first.folder / "final.csv").read_bytes() == (whole.folder / "final.csv").read_bytes()
