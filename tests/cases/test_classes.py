"""classes=: from the classes of a map to the values of a field."""

import json

import numpy as np
import pytest

from input_files import geotiff

COVER = [[11, 11, 95, 42, 42, 42], [11, 42, 95, 42, 0, 0]]
VALUES = {11: 0.25, 42: 4.0, 95: 1.0, 0: 7.0}
MAPPED = np.vectorize(VALUES.get)(COVER)
TABLE = "class,value\n11,0.25\n42,4\n95,1\n"


def depth(field, cells="6, 2", upper="6, 2"):
    return {"Domain/Upper corner": upper, "Domain/Cells": cells, "Initial state/Depth": field}


def strips(write, properties):
    """Polygons of 2 m by 2 m, side by side."""
    features = [{"type": "Feature", "properties": own, "geometry": {
        "type": "Polygon", "coordinates": [[[x, 0], [x + 2, 0], [x + 2, 2], [x, 2], [x, 0]]]}}
        for x, own in zip((0, 2, 4), properties)]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    return f"file: {write('soils.geojson', text)}"


@pytest.fixture
def cover(tmp_path):
    return geotiff(tmp_path / "cover.tif", COVER, palette=True)


@pytest.mark.parametrize("nx, ny", [(3, 1), (18, 4), (2, 4)])
def test_classes_are_mapped_and_then_averaged(pose, write, cover, nx, ny):
    field = f"{cover}, classes={write('table.csv', TABLE + '0,7')}"
    fine = np.kron(MAPPED, np.ones((ny, nx)))
    assert pose(depth(field, f"{nx}, {ny}")).grids()["depth"] == pytest.approx(
        fine.reshape(ny, 2, nx, 6).mean(axis=(1, 3)), rel=1e-14)


@pytest.mark.parametrize("table, options", [
    ("11 0.25\n42 4\n95 1\n", ", nodata=0"),
    ("Land cover\nName;Code;Depth (cm)\nOutside;0;\nWater, open;11;25,0\nForest;42;400\n"
     "Wetland;95;100\n", ""),
    ("OID,Value,Count,pond\n1,11,3,250\n2,42,5,4000\n3,95,2,1000\n4,0,2,\n",
     ", column=pond, units=mm")])
def test_tables_as_people_save_them(run, write, cover, table, options):
    write("table.csv", table)
    case = write("case.prm", "subsection Initial state\n"
                 f"set Depth = file: cover.tif, classes=table.csv{options}; 7\nend\n")
    result = run(case, {"Domain/Upper corner": "6, 2", "Domain/Cells": "6, 2", "Time/End": 0,
                        "Output/Formats": "csv"})
    assert result.grids()["depth"] == pytest.approx(MAPPED, rel=1e-14)


def test_a_class_that_the_table_lacks_counts_only_in_the_domain(pose, refusal, write, cover):
    field = f"{cover}, classes={write('table.csv', TABLE)}"
    assert np.array_equal(pose(depth(field, "4, 2", "4, 2")).grids()["depth"], MAPPED[:, :4])
    # It covers only a third of its cell.
    assert "has the class 0 near" in refusal(depth(field, "2, 1"))


def test_polygons_with_words_or_numbers_as_classes(pose, write):
    soils = strips(write, [{"soil": "Sandy loam", "code": 3}, {"soil": "clay", "code": 1},
                           {"soil": None, "code": 3}])
    words = write("words.csv", "soil,number,pond (mm)\nclay,90,500\nsandy loam,60,125\n")
    numbers = write("numbers.txt", "1\t0.5\n3\t2\n")
    for field, expected in [(f"{soils}, classes={words}, column=pond; 9", [0.125, 0.5, 9]),
                            (f"{soils}, column=code, classes={numbers}", [2, 0.5, 2])]:
        assert pose(depth(field, "3, 1")).table()["depth"] == pytest.approx(expected, rel=1e-14)


def test_bad_tables_are_refused(refusal, write, cover):
    soils = strips(write, [{"soil": "peat"}, {"soil": "clay"}])
    for source, table, words in [
            (soils, "soil,n\nclay,1\n", 'has the class "peat", which'),
            (cover, TABLE + "42,5\n", 'table.csv:5: the class "42" has another value'),
            (cover, "class,a,b\n11,1,2\n", 'several columns of values: "a", "b"')]:
        assert words in refusal(depth(f"{source}, classes={write('table.csv', table)}"))
