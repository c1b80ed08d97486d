"""The result files of seas, and of the sphere."""

import json
import re

import meshio
import netCDF4
import numpy as np
import pytest
from osgeo import gdal

from oceans import LEVEL, OCEAN, RADIUS, SOURCE, distance_from_source, hump_at
from tarn_tools.runs import Result, as_options, call, read_rows, study

MAPS = {"Output/Formats": "csv, netcdf, geotiff, vtu, report", "Output/Maxima": "true"}
GLOBE = {**OCEAN, "Domain/Lower corner": "-180, 10", "Domain/Upper corner": "180, 66",
         "Domain/Cells": "180, 28", "Physics/Bed": -4000, "Time/End": 1500,
         "Boundaries/West": "periodic", "Boundaries/East": "periodic"}


@pytest.mark.parametrize("settings, placement", [
    (OCEAN, (140, 1, 0, 66, 0, -1)),
    (GLOBE, (-180, 2, 0, 66, 0, -2)),
    ({**GLOBE, "Domain/Lower corner": "0, 10", "Domain/Upper corner": "360, 66"},
     (0, 2, 0, 66, 0, -2))])
def test_every_file_has_the_hump_in_its_place(pose, settings, placement):
    result = pose({**settings, **MAPS, "Time/End": 0})
    summary, cells = result.summary, result.grids()
    assert (summary["geometry"], summary["radius"]) == ("sphere", RADIUS)
    assert summary["level_of_rest"] == LEVEL

    def hump(x, y):
        chord = 2 * np.sin(distance_from_source(x, y) / RADIUS / 2)
        return 2 * np.exp(-(chord / np.radians(2.5)) ** 2)

    heights = np.where(cells["depth"] > 0, hump(cells["x"], cells["y"]), np.nan)
    for name in ("{}/max_height.tif", "NETCDF:{}/solution.nc:max_height"):
        file = gdal.Open(name.format(result.folder))
        assert file.GetGeoTransform() == pytest.approx(placement)
        assert file.GetSpatialRef().IsGeographic()
        values = file.ReadAsArray()[::-1]
        np.testing.assert_allclose(np.where(values == -9999, np.nan, values), heights, atol=1e-9)
    with netCDF4.Dataset(result.folder / "solution.nc") as file:
        assert [(file[axis].standard_name, file[axis].units) for axis in "xy"] == [
            ("longitude", "degrees_east"), ("latitude", "degrees_north")]
        assert file[file["surface"].grid_mapping].grid_mapping_name == "latitude_longitude"
        assert (np.meshgrid(file["x"][:], file["y"][:]) == np.array([cells["x"], cells["y"]])).all()
    mesh = meshio.read(result.folder / "solution_0000.vtu")
    wet = mesh.point_data["depth"].ravel() > 0
    np.testing.assert_allclose(mesh.point_data["surface"].ravel()[wet] - LEVEL,
                               hump(*mesh.points[wet, :2].T), atol=1e-9)


@pytest.mark.parametrize("bed, start, level", [
    ("-50", {"Surface": "if(x < 200, 5.5, 1.5)"}, 1.5),
    ("if(x < 700, -50, 100)", {"Depth": "if(x < 700, 48, if(x > 900, 20, 0))"}, -2),
    ("if(x < 400, -50, 100)", {}, None),
    ("-2", {}, None),
    ("-0.01*x", {"Depth": 12}, None)])
def test_only_a_sea_has_a_level_of_rest(pose, bed, start, level):
    result = pose({"Domain/Upper corner": "1000, 500", "Domain/Cells": "20, 10", "Physics/Bed": bed,
                   "Output/Formats": "geotiff",
                   **{f"Initial state/{key}": value for key, value in start.items()}})
    assert (result.summary["geometry"], result.summary.get("level_of_rest")) == ("plane", level)
    assert (result.folder / "max_height.tif").exists() == (level is not None)


def test_a_sea_has_the_same_maps_after_a_resume_on_other_ranks(pose, write, tmp_path):
    settings = {**OCEAN, **MAPS, "Time/End": 3000, "Output/Interval": 1500,
                "Checkpoint/Interval": 1500}
    whole, resumed = pose(settings), Result(tmp_path / "resumed")
    for end, ranks in ((1500, 2), (3000, 1)):
        process = call([write("empty.prm", ""), "--resume", "--output", resumed.folder,
                        "--threads", 1, *as_options({**settings, "Time/End": end})], ranks)
        assert process.returncode == 0, process.stderr
    assert "checkpoint at t = 1500 s" in process.stdout

    def maps(result):
        page = (result.folder / "report.html").read_text()
        data = json.loads(re.search(r'type="application/json">(.*?)</script>', page)[1])
        with netCDF4.Dataset(result.folder / "solution.nc") as file:
            return (data["sea"], data["frames"], data["maxima"], file["max_height"][:].tobytes(),
                    (result.folder / "max_height.tif").read_bytes())

    assert maps(resumed) == maps(whole) and maps(whole)[0]["travelTimes"]["greatest"] > 2900


def test_a_gauge_on_the_seam_reads_both_sides(pose):
    places = {"east": 180, "west": -180, "before": 179.5, "after": 180.5}
    result = pose({**GLOBE, "Initial state/Surface": hump_at(183, SOURCE[1]),
                   "Output/Gauges": "; ".join(f"{name}: {x}, 41" for name, x in places.items())},
                  ranks=2)
    row = result.grids()["surface"][15]
    assert abs(row[0] - row[-1]) > 0.05
    for name, x in places.items():
        assert result.table("gauges")[f"{name}.surface"][-1] == pytest.approx(
            np.interp(x % 360, [179, 181], [row[-1], row[0]]), abs=1e-12)


def test_a_section_may_span_more_than_half_the_globe(pose):
    flow = pose({**OCEAN, "Domain/Lower corner": "100, -10", "Domain/Upper corner": "300, 10",
                 "Domain/Cells": "100, 10", "Physics/Bed": -4000, "Initial state/Discharge y": 2,
                 "Output/Sections": "equator: 296, 0, 104, 0", "Time/End": 0}).table("sections")
    assert flow["equator.flow"][0] == pytest.approx(2 * RADIUS * np.radians(192), rel=1e-3)


def test_errors_are_means_over_the_area(pose, write, tmp_path):
    # North of 30 degrees lies this share of the area between the equator and 60 degrees.
    share = 1 - np.sin(np.radians(30)) / np.sin(np.radians(60))
    band = {"Domain/Geometry": "sphere", "Domain/Upper corner": "20, 60", "Physics/Bed": -100,
            "Initial state/Surface": 0, "Time/End": 0, "Output/Formats": "csv"}
    errors = pose({**band, "Domain/Cells": "10, 30", "Exact solution/Surface": "y > 30"})
    assert errors.summary["errors"]["surface"] == pytest.approx(
        {"l1": share, "l2": np.sqrt(share), "linf": 1})

    # The coarse cells' centres lie where this is 1, and the fine ones' where it is 0.
    study(write("band.prm", ""), tmp_path / "study", {"Domain/Cells": ["10, 30", "20, 60"]},
          {**band, "Initial state/Surface": "(y > 30)*sin(pi*(x-0.5))^2"})
    coarse = read_rows(tmp_path / "study/study.csv")[0]
    assert float(coarse["surface_l1"]) == pytest.approx(share)
