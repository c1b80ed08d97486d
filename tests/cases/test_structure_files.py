"""Structures from items, vector files and tables, and their results."""

import json

import numpy as np
import pytest
from osgeo import gdal

from input_files import geotiff, transform
from tarn_tools import runs

UTM, WEST, SOUTH = "EPSG:32632", 500000, 5000000
DAM = {"Domain/Upper corner": "20, 8", "Domain/Cells": "20, 8", "Physics/Bed": -5,
       "Initial state/Surface": "x < 10 ? 2 : -1"}


def band(n, z=(), crs=UTM):
    """The nth of the lines of 4 m that follow one another northwards."""
    ends = transform([(WEST + 10, SOUTH + 4 * n), (WEST + 10, SOUTH + 4 * n + 4)], UTM, crs)
    return [[*end, *z] for end in ends.tolist()]


def features(path, driver, shapes, crs=UTM):
    """`shapes` are pairs of attributes and a geometry's type and coordinates."""
    text = json.dumps({
        "type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": crs}},
        "features": [{"type": "Feature", "properties": attributes,
                      "geometry": {"type": kind, "coordinates": coordinates}}
                     for attributes, kind, coordinates in shapes]})
    gdal.VectorTranslate(str(path), text, format=driver)


def last_flows(result):
    return {name[:-5]: column[-1] for name, column in result.table("structures").items()
            if name.endswith(".flow")}


def test_each_form_of_levee_passes_the_flow_of_its_crest(run, write, tmp_path):
    geotiff(tmp_path / "bed.tif", np.full((56, 20), -5), WEST, SOUTH, crs=UTM)
    geotiff(tmp_path / "a, b.tif", np.full((56, 20), 0.5), WEST, SOUTH, crs=UTM)
    line = "LineString"
    features(tmp_path / "a.gpkg", "GPKG", [
        ({"name": "quay", "top": 4.0}, line, band(1, crs="EPSG:3857")),
        ({"name": "quay", "top": None}, line, band(2, [3], "EPSG:3857"))], "EPSG:3857")
    features(tmp_path / "b.shp", "ESRI Shapefile", [
        ({"crest_cm": 120, "coefficien": 1.2}, "MultiLineString", [band(3, [0]), band(4, [0])])])
    features(tmp_path / "c.kml", "KML", [({"Name": "bank"}, line, band(5, [1.3]))])
    features(tmp_path / "d.dxf", "DXF", [({}, line, band(6, [1.1])), ({}, "Point", [0, 0, 0])])
    ring = band(7) + [[WEST + 14, SOUTH + 32], [WEST + 14, SOUTH + 28], band(7)[0]]
    features(tmp_path / "e.geojson", "GeoJSON", [({"crest": "0,7"}, "Polygon", [ring])])
    write("f.csv", "Name;Lon;Lat;Z (cm)\n" + "".join(
        f"{name};{x!r};{y!r};{z}\n".replace(".", ",")
        for name, n in [("low", 8), ("high", 9)] for x, y, z in band(n, [10 * n], "EPSG:4326")))
    write("g.csv", "id,x2,y2,x1,y1,crest\n" + "".join(
        ",".join(map(str, [n, *band(n)[1], *band(n)[0], n / 20])) + "\n" for n in (10, 11)))
    write("h.csv", f'WKT,name\n"LINESTRING Z ({WEST + 10} {SOUTH + 48} 1,'
                   f'{WEST + 10} {SOUTH + 56} 1)",long\n')
    case = write("case.prm", f"""
        subsection Physics
          set Bed = file: bed.tif
        end
        subsection Structures
          set Levees = "one: a": {WEST + 10}, {SOUTH}, {WEST} + 10, {SOUTH + 4}, \\
              crest=file: "a, b.tif", scale=3, coefficient=1.5; \\
            file: a.gpkg, column=top, units=ft; file: b.shp; file: c.kml; \\
            cad: file: d.dxf, offset=0.3; file: e.geojson; file: f.csv; \\
            g: file: g.csv, coefficient=1; file: h.csv
        end""")
    result = run(case, {"Initial state/Surface": f"x < {WEST + 10} ? 2 : -1", "Time/End": 1e-4,
                        "Output/Formats": "csv"})
    expected = {"one: a": (1.5, 1.5), "quay_1": (1.2192, 1.7), "quay_2": (0.9144, 1.7),
                "b": (1.2, 2 * 1.2), "bank": (1.3, 1.7), "cad": (1.4, 1.7), "e": (0.7, 1.7),
                "low": (0.8, 1.7), "high": (0.9, 1.7), "g_10": (0.5, 1), "g_11": (0.55, 1),
                "long": (1, 2 * 1.7)}
    assert last_flows(result) == pytest.approx(
        {name: 4 * factor * (2 - crest)**1.5 for name, (crest, factor) in expected.items()},
        rel=2e-3)
    assert "1 features that are no lines" in " ".join(result.summary["warnings"])
    check = runs.call(["check", result.folder / "parameters.prm", "--output", tmp_path / "other"])
    assert "Structures:  12 levees\n" in check.stdout


def test_a_table_of_culverts_is_the_same_as_their_items(pose, write):
    table = write("culverts.csv", "Name,X1,Y1,X2,Y2,Diameter (mm),Width,Height,Note,Flap\n"
                                  "round,8.5,1.5,11.5,1.5,500,,,,no\n"
                                  "box,8.5,3.5,11.5,3.5,,0.5,0.25,,\n"
                                  "gate,11.5,6.5,8.5,6.5,750,,,,Y\n")
    case = {**DAM, "Physics/Bed": "abs(x - 10) < 1 ? 3 : -5", "Time/End": 0.5}
    listed = last_flows(pose({**case, "Structures/Culverts":
                              "round: 8.5, 1.5, 11.5, 1.5, diameter=0.5, manning=0.02;"
                              "box: 8.5, 3.5, 11.5, 3.5, width=0.5, height=0.25, manning=0.02;"
                              "gate: 11.5, 6.5, 8.5, 6.5, diameter=0.75, flap=true, manning=0.02"}))
    assert listed["round"] > listed["box"] > listed["gate"] == 0
    assert last_flows(pose({**case, "Structures/Culverts": f"file: {table}, manning=0.02"})) == \
        listed


def test_the_volumes_are_the_water_behind_the_levee_on_any_ranks(pose):
    case = {**DAM, "Structures/Levees": "dike: 10, 0, 10, 8, crest=1.5", "Time/End": 1,
            "Output/Gauge interval": 0.25}
    result = pose(case)
    series, final = result.table("structures"), result.table()
    assert list(series["time"]) == [0, 0.25, 0.5, 0.75, 1]
    assert series["dike.volume"][-1] == pytest.approx(
        (final["depth"][final["x"] > 10] - 4).sum(), rel=1e-10)
    assert (pose(case, ranks=2).folder / "structures.csv").read_text() == \
        (result.folder / "structures.csv").read_text()


@pytest.mark.parametrize("settings, words", [
    ({"Levees": "10, 0, 10, 8, crest=file: a.tif"}, "has no name"),
    ({"Levees": "a: 10, 0, 10, crest=1"}, 'the levee "a" has 3 coordinates'),
    ({"Levees": "a: 10, 0, crest=1"}, "has 1 point"),
    ({"Levees": "a: 10, 0, 10, 8, crest=1,5"}, "sets no option"),
    ({"Levees": "a: 10, 0, 10, 8, crets=1"}, 'Did you mean "crest"'),
    ({"Culverts": "a: 1, 5, 15, 5, diameter=1", "Pumps": "a: 1, 1, 15, 1, flow=1"},
     "has the same name as a")])
def test_bad_items_are_refused(refusal, settings, words):
    keys = {f"Structures/{key}": text for key, text in settings.items()}
    assert words in refusal({**DAM, **keys})


@pytest.mark.parametrize("table, options, words", [
    ("name,x,y,z\na,10,0,1\na,10,8,\n", "", "t.csv:2) has heights at only some"),
    ("name,x,y,z,coefficient\na,10,0,1,1\na,10,8,1,2\n", "", "differ in their coefficient"),
    ("name,x,y,z\na,10,0,1\na,10,8,1\n", ", crest=3, units=ft", "none is taken from it")])
def test_bad_tables_are_refused(refusal, write, table, options, words):
    assert words in refusal({**DAM, "Structures/Levees": f"file: {write('t.csv', table)}{options}"})
