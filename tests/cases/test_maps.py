"""True lengths, windows of the globe, masks and lists of places."""

import numpy as np
import pytest
from osgeo import gdal

from input_files import geotiff, transform

SEA = {"Initial state/Surface": 0}


def equal_area(longitude, latitude):
    return f"+proj=laea +lon_0={longitude} +lat_0={latitude} +datum=WGS84"


def true_area(crs, west, south, east, north):
    """Of a box on a map, from its outline on an equal-area projection."""
    corners = np.array([[west, south], [east, south], [east, north], [west, north], [west, south]])
    outline = np.concatenate([np.linspace(a, b, 50) for a, b in zip(corners, corners[1:])])
    middle = transform([outline.mean(axis=0)], crs, "EPSG:4326")[0]
    x, y = transform(outline, crs, equal_area(*middle)).T
    return 0.5 * abs(np.dot(x, np.roll(y, 1)) - np.dot(y, np.roll(x, 1)))


def value_at(path, crs, point):
    """What a map of results shows at a point, by its own georeference."""
    file = gdal.Open(str(path))
    x, y = transform([point], crs, file.GetProjection())[0]
    west, dx, _, north, _, dy = file.GetGeoTransform()
    return file.GetRasterBand(1).ReadAsArray()[int((y - north) / dy), int((x - west) / dx)]


@pytest.mark.parametrize("crs, place", [
    ("EPSG:3857", (10, 60)), ("EPSG:3857", (-70, -20)), ("EPSG:3031", (40, -88)),
    ("EPSG:3413", (20, 55)), ("EPSG:4087", (5, 50)), ("EPSG:32633", (15, 50))])
def test_a_basin_has_its_true_volume(pose, tmp_path, crs, place):
    west, south = transform([place], "EPSG:4326", crs)[0].round()
    bed = geotiff(tmp_path / "bed.tif", np.full((10, 20), -2), west, south, 100, crs)
    result = pose({**SEA, "Physics/Bed": bed})
    area = true_area(crs, west, south, west + 2000, south + 1000)
    assert result.summary["volume_initial"] == pytest.approx(2 * area, rel=1e-3)
    assert result.summary["shape"] == [20, 10] and result.summary["warnings"] == []
    assert ("projection" in result.summary) == (crs != "EPSG:32633")


@pytest.mark.parametrize("crs, place, cell, has_domain", [
    ("EPSG:3857", (10, 60), 50, False), ("EPSG:3857", (10, 60), 50, True),
    ("EPSG:3857", (10, 60), 1e4, False), ("EPSG:3857", (10, 60), 1e4, True),
    ("EPSG:3413", (20, 50), 1.5e4, False), ("ESRI:54008", (20, 40), 500, False)])
def test_results_lie_where_the_bed_does(pose, tmp_path, crs, place, cell, has_domain):
    """The sea deepens by 1 m with each pixel east, and by 2 m with each pixel north."""
    west, south = transform([place], "EPSG:4326", crs)[0].round()
    centres = np.arange(40) + 0.5
    bed = geotiff(tmp_path / "bed.tif", -centres - 2 * centres[:, None], west, south, cell, crs)
    # This one names no system, and so is on the bed's map.
    tracer = geotiff(tmp_path / "tracer.tif", np.tile(centres, (40, 1)), west, south, cell)
    point = (west + 14.5 * cell, south + 24.5 * cell)
    domain = {"Domain/Lower corner": f"{west + 8 * cell}, {south + 8 * cell}",
              "Domain/Upper corner": f"{west + 40 * cell}, {south + 40 * cell}"}
    result = pose({**SEA, **(domain if has_domain else {}), "Physics/Bed": bed,
                   "Tracer/Initial": tracer + ", crs=metres", "Output/Formats": "geotiff, netcdf",
                   "Output/Gauges": f"g: {point[0]}, {point[1]}"})
    assert result.table("gauges")["g.depth"] == pytest.approx(14.5 + 2 * 24.5, abs=0.02)
    assert result.table("gauges")["g.tracer"] == pytest.approx(14.5, abs=0.02)
    for path in (result.folder / "max_depth.tif", f"NETCDF:{result.folder}/solution.nc:depth"):
        assert value_at(path, crs, point) == pytest.approx(63.5, abs=1e-9 if cell == 50 else 2.5)


def test_lengths_are_true_all_over_a_large_mercator_map(pose, tmp_path):
    """Between two gauges, x and y change by their distance on the ground."""
    crs, west, south = "EPSG:3857", 1e6, 8e6
    bed = geotiff(tmp_path / "bed.tif", np.zeros((40, 40)), west, south, 2e4, crs)
    points = [(west + x, south + y) for y in (1e5, 7e5) for x in (2e5, 6e5)]
    gauges = "; ".join(f"g{n}: {x}, {y}" for n, (x, y) in enumerate(points))
    result = pose({"Physics/Bed": bed, "Initial state/Depth": 1, "Tracer/Initial": "x",
                   "Output/Gauges": gauges})
    for n in (0, 2):
        ends = transform(points[n:n + 2], crs, equal_area(
            *transform([np.mean(points[n:n + 2], axis=0)], crs, "EPSG:4326")[0]))
        x = [result.table("gauges")[f"g{m}.tracer"][0] for m in (n, n + 1)]
        assert x[1] - x[0] == pytest.approx(ends[1, 0] - ends[0, 0], rel=1e-3)
    assert any("Tracer/Initial" in warning for warning in result.summary["warnings"])


def globe(path, west, has_last_twice=False, crs="EPSG:4326"):
    """Pixels of a degree, whose depth is 100 m + 10 m sin(longitude)."""
    west -= 0.5 if has_last_twice else 0
    longitude = np.radians(west + 0.5 + np.arange(361 if has_last_twice else 360))
    return geotiff(path, np.tile(-100 - 10 * np.sin(longitude), (180, 1)), west, -90, 1, crs)


@pytest.mark.parametrize("first, form, west, east, south, north", [
    (-180, {}, 141, 141.2, 38, 38.2), (-180, {}, 179, 181, -17.5, -16.5),
    (-180, {}, 179, -179, -17.5, -16.5), (-180, {}, 203, 204, 20, 21),
    (0, {}, -157, -156, 20, 21), (0, {}, -1, 1, 50, 50.5), (0, {}, 359, 1, 50, 50.5),
    (-180, {"has_last_twice": True}, -181, -179, 0, 1), (-180, {"crs": None}, 141, 142, 0, 1),
    (-180, {}, 176, 184, 50, 56)])
def test_a_window_of_the_globe(pose, tmp_path, first, form, west, east, south, north):
    width = (east - west) % 360
    longitude, latitude = west + 0.525 * width, (south + north) / 2
    result = pose({**SEA, "Physics/Bed": globe(tmp_path / "globe.tif", first, **form),
                   "Domain/Lower corner": f"{west}, {south}", "Domain/Cells": "20, 10",
                   "Domain/Upper corner": f"{east}, {north}", "Output/Formats": "geotiff",
                   "Output/Gauges": f"a: {longitude}, {latitude};"
                                    f"b: {longitude - 360}, {latitude}"})
    area = np.prod(np.subtract(result.summary["upper_corner"], result.summary["lower_corner"]))
    assert area == pytest.approx(true_area("EPSG:4326", 0, south, width, north), rel=3e-3)
    depth = 100 + 10 * np.sin(np.radians(longitude))
    for gauge in "ab":
        assert result.table("gauges")[gauge + ".depth"] == pytest.approx(depth, abs=2e-3)
    assert value_at(result.folder / "max_depth.tif", "EPSG:4326",
                    (longitude, latitude)) == pytest.approx(depth, abs=0.1)


def test_a_window_has_the_rasters_cells_also_under_another_layer(pose, tmp_path):
    harbour = geotiff(tmp_path / "harbour.tif", [[-5]], -180, 0, 1, "EPSG:4326")
    result = pose({"Physics/Bed": f"{harbour}; {globe(tmp_path / 'globe.tif', -180)}",
                   "Domain/Lower corner": "178, 0", "Domain/Upper corner": "182, 2"})
    expected = np.tile(-100 - 10 * np.sin(np.radians(178.5 + np.arange(4))), (2, 1))
    expected[0, 2] = -5
    assert result.grids()["bed"] == pytest.approx(expected)


def test_only_the_window_is_read(pose, tmp_path):
    """An undeclared mark is refused where it is read."""
    values = np.full((900, 1800), -9999.0)
    values[512:768, 1536:] = -10
    result = pose({"Physics/Bed": geotiff(tmp_path / "z.tif", values, -180, -90, 0.2, "EPSG:4326"),
                   "Domain/Lower corner": "141, 38", "Domain/Upper corner": "143, 39"})
    assert result.summary["shape"] == [10, 5] and set(result.table()["bed"]) == {-10}


@pytest.mark.parametrize("lower, upper", [("38, 141", "39, 142"), ("142, 38", "141, 39")])
def test_swapped_corners_in_degrees_are_refused(refusal, tmp_path, lower, upper):
    assert "longitude and then the latitude" in refusal({
        "Physics/Bed": globe(tmp_path / "globe.tif", -180), "Domain/Lower corner": lower,
        "Domain/Upper corner": upper})


@pytest.mark.parametrize("cells", [6, 12, 48])
def test_a_mask_cuts_its_own_area(pose, tmp_path, cells):
    mask = np.zeros((24, 24))
    mask[4:12, 8:20] = np.arange(1, 13)
    mask[20, 1] = 1 if cells == 6 else 0
    final = pose({"Domain/Upper corner": "24, 24", "Domain/Cells": f"{cells}, {cells}",
                  "Physics/Bed": f"cut: {geotiff(tmp_path / 'mask.tif', mask)}; 0"}).table()
    assert len(final["x"]) == cells ** 2 * 5 / 6
    assert not np.any((abs(final["x"] - 14) < 6) & (abs(final["y"] - 8) < 4))


@pytest.mark.parametrize("cells, wet", [(80, 16), (4, 1), (2, 1)])
def test_a_source_stays_within_its_mask(pose, tmp_path, cells, wet):
    mask = np.zeros((40, 40))
    mask[10:12, 10:12] = 1
    result = pose({"Domain/Upper corner": "40, 40", "Domain/Cells": f"{cells}, {cells}",
                   "Physics/Sources": f"inflow: 1e-8, over={geotiff(tmp_path / 'm.tif', mask)}",
                   "Time/End": 1})
    depth = result.table()["depth"]
    assert np.sum(depth > 1e-3 * depth.max()) == wet


def test_a_mask_in_a_table(pose, write):
    mask = write("mask.csv", "x,mask\n1,0\n3,1\n5,0\n7,0\n")
    final = pose({"Domain/Upper corner": 8, "Domain/Cells": 8,
                  "Physics/Bed": f"cut: file: {mask}, outside=hold; 0"}).table()
    assert list(final["x"]) == [0.5, 1.5, 4.5, 5.5, 6.5, 7.5]


@pytest.mark.parametrize("cells, expected", [(2, [11, 42]), (12, [11] * 4 + [95] * 2 + [42] * 6)])
def test_classes_are_not_blended(pose, tmp_path, cells, expected):
    classes = geotiff(tmp_path / "cover.tif", [[11, 11, 95, 42, 42, 42]], palette=True)
    result = pose({"Domain/Upper corner": 6, "Domain/Cells": cells, "Initial state/Depth": 1,
                   "Tracer/Initial": classes})
    assert list(result.table()["tracer"]) == expected


BASIN = {"Domain/Upper corner": "40, 40", "Domain/Cells": "4, 4"}


@pytest.mark.parametrize("header", ["name,x,y\n", ""])
@pytest.mark.parametrize("position", [0, 1, 2])
@pytest.mark.parametrize("row", ["Mill,,31", "Mill,n/a,31"])
def test_a_gauge_without_x_is_refused(refusal, write, header, position, row):
    rows = ["Bridge,12,12", "Quay,3,20"]
    rows.insert(position, row)
    gauges = write("gauges.csv", header + "\n".join(rows))
    assert f"gauges.csv:{position + 1 + bool(header)}: the row has no x" in refusal(
        {**BASIN, "Output/Gauges": f"file: {gauges}"})


@pytest.mark.parametrize("footer, warning", [
    ("Total,15,32", "sums up"), ("TOTAL:,,32", ""), ("Source: the harbour office", ""),
    ("Mill,,", "Mill")])
def test_a_footer_is_no_gauge(pose, write, footer, warning):
    gauges = write("gauges.csv", f"name,x,y\nBridge,12,12\nQuay,3,20\n{footer}\n")
    result = pose({**BASIN, "Output/Gauges": f"file: {gauges}"})
    assert {name.split(".")[0] for name in result.table("gauges")} == {"time", "Bridge", "Quay"}
    assert [warning in text for text in result.summary["warnings"]] == [True] * bool(warning)


def test_gauges_take_the_unit_of_their_header(pose, write):
    gauges = write("gauges.csv", "name,x,y\n,km,km\na,0.015,0.025\n")
    result = pose({**BASIN, "Physics/Bed": "x + 100*y", "Output/Gauges": f"file: {gauges}"})
    assert result.table("gauges")["a.surface"] == pytest.approx(2515)
