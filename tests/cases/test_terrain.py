"""Stacks of rasters, polygons and coordinate systems."""

import json
import subprocess

import numpy as np
import pytest

from tarn_tools.runs import as_options, call


@pytest.fixture
def grid(write):
    def write_grid(name, values, west=0, south=0, cell=1, crs=None):
        rows = np.array(values)[::-1]
        path = write(f"{name}.asc", f"ncols {rows.shape[1]}\nnrows {len(rows)}\nxllcorner {west}\n"
                     f"yllcorner {south}\ncellsize {cell}\nNODATA_value -9999\n"
                     + "\n".join(" ".join(map(str, row)) for row in rows))
        if crs:
            subprocess.run(["gdal_translate", "-q", "-a_srs", crs, path, path.with_suffix(".tif")],
                           check=True)
    return write_grid


@pytest.fixture
def start(run, write):
    return lambda settings: run(write("case.prm", ""), {"Time/End": 0, **settings})


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def features(*shapes):
    return json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"height": height},
         "geometry": {"type": "Polygon", "coordinates": rings}} for height, rings in shapes]})


def test_the_first_raster_with_data_counts_and_a_finer_one_is_averaged(grid, start):
    grid("region", np.full((2, 3), 9))
    grid("survey", [[1, 2, -9999, -9999], [3, 6, -9999, -9999]], west=1, cell=0.5)
    bed = start({"Physics/Bed": "file: survey.asc; file: region.asc"}).grids()["bed"]
    assert bed.tolist() == [[9, 3, 9], [9, 9, 9]]


@pytest.mark.parametrize("ending", ["geojson", "shp", "gpkg"])
def test_polygons_raise_set_and_cut(grid, write, start, ending):
    grid("ground", np.ones((5, 6)), west=500000, south=6000000)
    shift = np.array([500000, 6000000])
    court, shed = ([(box(*ring) + shift).tolist() for ring in rings]
                   for rings in ([(0, 0, 3, 3), (1, 1, 2, 2)], [(4, 3, 6, 4)]))
    drawn = write("drawn.geojson", features((3, court), (2.5, [shed[0]])))
    subprocess.run(["ogr2ogr", "-a_srs", "EPSG:32633", drawn.with_name(f"houses.{ending}"), drawn],
                   check=True)
    expected = np.ones((5, 6))
    expected[:3, :3], expected[1, 1], expected[3, 4:] = 4, 1, 3.5

    def bed(layer):
        return start({"Physics/Bed": f"{layer}; file: ground.asc"}).table()["bed"]
    assert list(bed(f"add: file: houses.{ending}, column=height")) == list(expected.flat)
    assert list(bed(f"file: houses.{ending}, value=7")) == list(np.where(expected > 1, 7, 1).flat)
    assert list(bed(f"cut: file: houses.{ending}")) == 20 * [1]


@pytest.mark.parametrize("size, degree_east, tolerance", [(0.1, 55800, 2e-4), (4, 52398, 2e-3)])
def test_degrees_are_projected_and_gauges_stay_in_degrees(grid, start, size, degree_east,
                                                          tolerance):
    longitude = 10 + size * (np.arange(40) + 0.5) / 40
    grid("sea", np.tile(-100 - longitude, (40, 1)), 10, 60 - size / 2, size / 40, "EPSG:4326")
    result = start({"Physics/Bed": "file: sea.tif", "Initial state/Surface": 0,
                    "Output/Gauges": f"buoy: {10 + 0.3 * size}, 60"})
    extent = np.subtract(result.summary["upper_corner"], result.summary["lower_corner"])
    # The lengths of a degree on WGS 84. A large grid fits inside its northern edge, at 62 degrees.
    assert extent[0] == pytest.approx(degree_east * size, rel=tolerance)
    assert extent[1] == pytest.approx(111412 * size, rel=5 * tolerance)
    assert result.table("gauges")["buoy.depth"] == pytest.approx(110 + 0.3 * size, abs=1e-3 * size)


def test_polygons_in_degrees_land_on_a_projected_bed(grid, write, start):
    grid("ground", np.zeros((2, 4)), 499800, 0, 100, "EPSG:32633")
    write("east.geojson", features((1, [box(15, -1, 16, 1)])))
    bed = start({"Physics/Bed": "add: file: east.geojson; file: ground.tif"}).grids()["bed"]
    assert bed.tolist() == 2 * [[0, 0, 1, 1]]


def test_feet_become_metres(grid, start):
    grid("town", np.full((2, 2), 10), 2000000, 300000, 100, "EPSG:2227")
    result = start({"Physics/Bed": "file: town.tif", "Initial state/Depth": 1,
                    "Output/Gauges": "a: 2000100, 300100"})
    foot = 1200 / 3937
    assert result.summary["volume_initial"] == pytest.approx((200 * foot) ** 2)
    assert result.table("gauges")["a.surface"] == pytest.approx(10 * foot + 1)


@pytest.mark.parametrize("bed, cause", [
    ("0; file: ground.asc", "would never count"), ("add: file: ground.asc", "the ground last"),
    ("file: far.geojson; file: ground.asc", "outside the domain"),
    ("file: far.geojson, column=hight; file: ground.asc", 'Did you mean "height"?'),
    ("file: ground.asc, crs=EPSG:1", "no known coordinate system")])
def test_a_faulty_stack_is_refused(grid, write, bed, cause):
    grid("ground", np.zeros((2, 2)))
    write("far.geojson", features((1, [box(50, 50, 60, 60)])))
    process = call([write("case.prm", ""), *as_options({"Time/End": 0, "Physics/Bed": bed})])
    assert process.returncode == 2 and cause in process.stderr
