"""NetCDF, GeoTIFF, sections and files of gauges, read back by other programs."""

import json
import subprocess

import netCDF4
import numpy as np
import pytest
from osgeo import gdal

from input_files import geotiff, netcdf, system, transform
from tarn_tools.runs import CASES, EXECUTABLE, as_options, call

CASE = """
subsection Physics
  set Bed = file: bed.asc, crs={crs}
end
subsection Initial state
  set Surface = if(y < {dam}, 2, -9)
end
subsection Time
  set End        = {end}
  set Start date = 2019-10-01 06:30 +02:00
end
subsection Output
  set Formats = csv, netcdf, geotiff
  set Times   = {end}e-1
  set Maxima  = true
end
"""
MAXIMA = ("max_surface", "max_depth", "max_speed", "arrival_time")


def shell(*words, **options):
    return subprocess.check_output(list(map(str, words)), text=True, **options)


@pytest.fixture
def beach(write):
    def make(crs="EPSG:32632", corner=(600000, 5100000), cell=2, dam=5100006, end=3):
        bed = np.add.outer(np.linspace(4, -1, 9), np.linspace(0, 0.5, 12))
        bed[6, 3] = -9999
        write("bed.asc", f"ncols 12\nnrows 9\nxllcorner {corner[0]}\nyllcorner {corner[1]}\n"
              f"cellsize {cell}\nnodata_value -9999\n" + " ".join(map(str, bed.flat)))
        return write("beach.prm", CASE.format(crs=crs, dam=dam, end=end))
    return make


def probe(raster, x, y, *options):
    """What GDAL finds at these places."""
    places = "".join(f"{a} {b}\n" for a, b in zip(x, y))
    lines = shell("gdallocationinfo", "-valonly", *(options or ["-geoloc"]), raster, input=places)
    # Later GDALs print an empty line for no data.
    values = np.array([line or "nan" for line in lines.splitlines()], dtype=float)
    return np.where(values == -9999, np.nan, values)


@pytest.mark.parametrize("ranks", [1, 3])
def test_maps_hold_the_tables_at_the_right_places(run, beach, ranks):
    tables, folder = run(beach(), {"Output/Formats": "csv"}), run(beach(), ranks=ranks).folder
    final, maxima = tables.table(), tables.table("maxima")
    x, y, netcdf = final["x"], final["y"], folder / "solution.nc"
    assert 0 < np.isnan(maxima["max_depth"]).sum() < 50
    for name in MAXIMA:
        for raster in (folder / f"{name}.tif", f"NETCDF:{netcdf}:{name}"):
            np.testing.assert_allclose(probe(raster, x, y), maxima[name], rtol=1e-13)
            assert shell("gdalsrsinfo", "-o", "epsg", raster).strip() == "EPSG:32632"
    np.testing.assert_allclose(probe(f"NETCDF:{netcdf}:depth", x, y, "-geoloc", "-b", 3),
                               final["depth"], rtol=1e-13)
    hazard = probe(folder / "hazard.tif", x, y)
    assert np.all(np.nan_to_num(hazard)
                  >= np.hypot(final["discharge_x"], final["discharge_y"]) - 1e-9)
    assert np.nanmax(hazard - maxima["max_depth"] * maxima["max_speed"]) < 1e-9

    with netCDF4.Dataset(netcdf) as file:
        assert [str(date) for date in netCDF4.num2date(file["time"][::2], file["time"].units)] == [
            "2019-10-01 04:30:00", "2019-10-01 04:30:03"]
        for name in list(final)[2:]:
            assert file[name].dimensions == ("time", "y", "x") and file[name].filters()["zlib"]
            assert list(file[name][-1].compressed()) == list(final[name])
        assert "crs=EPSG:32632" in file.parameters
    header = shell("ncdump", "-h", netcdf)
    assert '"CF-1.8"' in header and 'grid_mapping_name = "transverse_mercator"' in header


def test_hazard_is_depth_times_speed(run):
    result = run("paper/accuracy_2d.prm", {"Output/Formats": "csv, geotiff", "Time/End": 0,
                                           "Domain/Cells": "9, 7"})
    final = result.table()
    np.testing.assert_allclose(probe(result.folder / "hazard.tif", final["x"], final["y"]),
                               np.hypot(final["discharge_x"], final["discharge_y"]), atol=1e-14)


@pytest.mark.parametrize("crs, corner, cell, code", [
    ("degrees", (203.5, 20.9), 1e-4, 4326), ("EPSG:2227", (6e6, 2e6), 10, 2227),
    ("degrees", (174, 40), 1, 4326)])
def test_maps_are_in_the_coordinates_of_the_bed(run, beach, crs, corner, cell, code):
    case = beach(crs, corner, cell, dam=1e99, end=0)
    folder = run(case, {"Physics/Bed": f"file: bed.asc, crs={crs}, scale=1",
                        "Initial state/Surface": 10}).folder
    columns, rows = np.array([2, 9, 6]), np.array([1, 4, 7])
    x, y = corner[0] + (columns + 0.5) * cell, corner[1] + (rows + 0.5) * cell
    depth = 10 - (-1 + 5 * rows / 8 + 0.5 * columns / 11)
    # A projected grid is offset from the raster's by up to half a cell, and so is the way back.
    tolerance = 0.7 if cell == 1 else 1e-9
    assert probe(folder / "max_depth.tif", x, y) == pytest.approx(depth, abs=tolerance)
    assert shell("gdalsrsinfo", "-o", "epsg", folder / "max_depth.tif").strip() == f"EPSG:{code}"
    options = ["-wgs84"] if cell == 1 else []
    # GDAL shows a NetCDF file's longitudes from -180 if all are beyond 180.
    x = x - 360 if corner[0] == 203.5 else x
    assert probe(f"NETCDF:{folder}/solution.nc:depth", x, y, *options) == pytest.approx(
        depth, abs=tolerance)


def test_netcdf_in_1d(run):
    result = run("verification/ritter.prm",
                 {"Output/Formats": "csv, netcdf", "Tracer/Initial": "x"})
    with netCDF4.Dataset(result.folder / "solution.nc") as file:
        assert file["depth"].dimensions == ("time", "x")
        for name in ("depth", "tracer"):
            assert list(file[name][-1]) == list(result.table()[name])


def test_the_flow_through_a_dam_is_ritters(run):
    sections = run("verification/ritter.prm", {"Output/Sections": "dam: 5"}).table("sections")
    flow = 8 / 27 * 0.005 * np.sqrt(9.81 * 0.005)
    assert sections["dam.flow"][-1] == pytest.approx(flow, rel=0.005)
    assert sections["dam.volume"][-1] == pytest.approx(6 * flow, rel=0.01)


def test_a_section_counts_all_that_crosses_it(run, beach):
    """The second runs through cell centres, and the third along the boundary."""
    settings = {"Boundaries/South": "flow: 7", "Output/Sections": (
        "bent: 600030, 5100007, 600011, 5100012, 599990, 5100006; "
        "slant: 599999, 5099999, 600019, 5100019; inlet: 600024, 5100000, 600000, 5100000")}
    start, result = run(beach(end=0)).table(), run(beach(), settings, ranks=3)
    gained, volumes = 4 * (result.table()["depth"] - start["depth"]), result.table("sections")
    x, y = start["x"] - 600000, start["y"] - 5100000
    assert volumes["inlet.volume"][-1] == pytest.approx(21, rel=1e-12)
    assert volumes["bent.volume"][-1] == pytest.approx(
        gained[y > np.interp(x, [-10, 11, 30], [6, 12, 7])].sum(), rel=1e-12)
    assert -volumes["slant.volume"][-1] == pytest.approx(gained[y >= x].sum(), rel=1e-12)
    serial = run(beach(), settings).folder / "sections.csv"
    assert serial.read_bytes() == (result.folder / "sections.csv").read_bytes()


def test_places_from_files(run, beach, write):
    def feature(name, kind, coordinates):
        return {"type": "Feature", "properties": {"Name": name},
                "geometry": {"type": kind, "coordinates": coordinates}}

    listed = run(beach(), {"Output/Gauges": "A 1: 600005, 5100003; 7: 600024, 5100018",
                           "Output/Sections": "s: 600000, 5100007, 600024, 5100009"})
    assert listed.table("gauges")["7.depth"].max() == 0
    write("g.csv", "Gauges\nNorthing;Easting;Station\n5100003,0;600005,0;A 1\n5100018;600024;7\n")
    write("bare.txt", "\"A 1\" 600005 5100003\n7 600024 5100018\n")
    write("s.csv", "name,x,y\ns,600000,5100007\ns,600024,5100009\n")
    points = write("g.geojson", json.dumps({"type": "FeatureCollection", "features": [
        feature("A 1", "Point", [600005, 5100003]),
        feature("7", "MultiPoint", [[600024, 5100018]])]}))
    write("s.geojson",
          json.dumps(feature("s", "LineString", [[600000, 5100007], [600024, 5100009]])))
    shell("ogr2ogr", "-s_srs", "EPSG:32632", "-t_srs", "EPSG:4326", points.with_suffix(".gpkg"),
          points)
    for gauges, sections in (("g.csv", "s.csv"), ("bare.txt", "s.csv"), ("g.geojson", "s.geojson"),
                             ("g.gpkg", "s.csv")):
        result = run(beach(), {"Output/Gauges": f"file: {gauges}",
                               "Output/Sections": f"file: {sections}"})
        for name in ("gauges", "sections"):
            assert list(result.table(name)) == list(listed.table(name))
            for column, values in listed.table(name).items():
                np.testing.assert_allclose(result.table(name)[column], values, atol=1e-6)


@pytest.mark.parametrize("settings, cause", [
    ({"Output/Gauges": "file: g.csv"}, '"far" lies outside'),
    ({"Output/Gauges": "a: 1; a: 2"}, 'two are named "a"'),
    ({"Output/Sections": "weir: 11"}, '"weir" is shorter than a cell, or lies outside'),
    ({"Output/Gauges": "pier: 1", "Output/Observations": "peir: file: g.csv"}, '"peir"')])
def test_faulty_places_are_refused_by_name(write, settings, cause):
    write("g.csv", "name,x\nnear,1\nfar,99\n")
    case = write("case.prm", (CASES / "verification/ritter.prm").read_text())
    process = call([case, *as_options(settings)])
    assert process.returncode == 2 and cause in process.stderr


def test_netcdf_needs_no_locks(pose, tmp_path, monkeypatch):
    bed = netcdf(tmp_path / "bed.nc", np.full((3, 4), -2))
    monkeypatch.delenv("HDF5_USE_FILE_LOCKING", raising=False)
    monkeypatch.setenv("LD_PRELOAD", str(EXECUTABLE.parent / "tests/libno_locks.so"))
    folder = pose({"Physics/Bed": bed, "Initial state/Surface": 0, "Time/End": 1,
                   "Output/Formats": "netcdf"}).folder
    with netCDF4.Dataset(folder / "solution.nc") as file:
        assert file["depth"][:].tolist() == np.full((2, 3, 4), 2).tolist()


@pytest.mark.parametrize("crs, west, south, cell, name", [
    ("EPSG:4326", 174, 40, 1, "stereographic"), ("EPSG:28992", 1e5, 4e5, 10, "stereographic"),
    ("EPSG:3857", 1e6, 8e6, 10, "mercator"), ("EPSG:2056", 26e5, 12e5, 10, None),
    ("EPSG:27200", 251e4, 602e4, 10, None)])
def test_the_grid_mapping_is_one_of_cfs(pose, tmp_path, crs, west, south, cell, name):
    bed = geotiff(tmp_path / "bed.tif", np.zeros((8, 12)), west, south, cell, crs)
    path = pose({"Physics/Bed": bed, "Output/Formats": "netcdf"}).folder / "solution.nc"
    seen = gdal.Open(f'NETCDF:"{path}":depth').GetSpatialRef()
    with netCDF4.Dataset(path) as file:
        mapping, own = file["crs"].__dict__, system(file["crs"].crs_wkt)
        assert seen.IsSame(own, ["IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES"])
        assert mapping.get("grid_mapping_name") == name
        assert ("grid_mapping" in file["depth"].ncattrs()) == (name is not None)
        if name == "mercator":
            assert mapping["earth_radius"] == 6378137 and "inverse_flattening" not in mapping
            return
        # Where CF has no exact mapping, it asks for each point's degrees.
        assert file["depth"].coordinates == "longitude latitude"
        globe = own.CloneGeogCS().ExportToWkt()
        expected = transform([(file["x"][3], file["y"][2])], file["crs"].crs_wkt, globe)[0]
        place = [file["longitude"][2, 3], file["latitude"][2, 3]]
        assert place == pytest.approx(expected, abs=1e-9)


def test_an_ascii_grid_too_large_to_keep_is_read_in_parts(pose, write):
    bed = (np.arange(2100) + 7 * np.arange(1000)[:, None]) % 100
    rows = "\n".join(" ".join(map(str, row)) for row in bed[::-1].tolist())
    path = write("large.asc",
                 f"ncols 2100\nnrows 1000\nxllcorner 0\nyllcorner 0\ncellsize 1\n{rows}\n")
    result = pose({"Physics/Bed": f"file: {path}", "Domain/Lower corner": "500, 250",
                   "Domain/Upper corner": "530, 260", "Domain/Cells": "30, 10"})
    assert np.array_equal(result.grids()["bed"], bed[250:260, 500:530])
