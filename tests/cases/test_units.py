"""Units and signs, from a file to the water."""

import json
import re

import numpy as np
import pytest

from input_files import geotiff, netcdf

FOOT = 0.3048
YARD = {"Domain/Upper corner": "4, 3", "Domain/Cells": "4, 3"}
ONES = np.ones((3, 4))


@pytest.mark.parametrize("kind, value, unit, options", [
    ("netcdf", 36, "mm/h", ""), ("netcdf", 0.01, "kg m-2 s-1", ""), ("geotiff", 864, "mm/day", ""),
    ("netcdf", 36, "m", ", units=mm/h"), ("netcdf", 36, "in/h", ", scale=1/(a*b)"),
    ("number", 36, "", ", units=mm/h")])
def test_rain_of_36_mm_an_hour(pose, tmp_path, kind, value, unit, options):
    field = (netcdf(tmp_path / "rain.nc", value * ONES, units=unit) if kind == "netcdf" else
             geotiff(tmp_path / "rain.tif", value * ONES, unit=unit) if kind == "geotiff" else
             value)
    result = pose({**YARD, "Constants": "a=1000; b=3600;", "Physics/Rain": f"{field}{options}",
                   "Time/End": 10})
    assert result.table()["depth"] == pytest.approx(1e-4)
    assert result.summary["warnings"] == []


def test_a_total_of_rain_is_refused_once_on_all_ranks(refusal, tmp_path):
    message = refusal({**YARD, "Physics/Rain": netcdf(tmp_path / "rain.nc", ONES, units="mm")}, 2)
    assert "Physics/Rain" in message and "rain.nc" in message and "units=mm/h" in message


def test_the_initial_state(pose, tmp_path):
    final = pose({**YARD, "Physics/Bed": geotiff(tmp_path / "z.tif", ONES, unit="fathoms"),
                  "Initial state/Depth": netcdf(tmp_path / "h.nc", 50 * ONES, units="cm"),
                  "Initial state/Velocity x": netcdf(tmp_path / "u.nc", ONES, units="knots"),
                  "Initial state/Discharge y": netcdf(tmp_path / "q.nc", ONES, units="ft2 s-1")
                  }).table()
    assert [final[name][0] for name in ("bed", "depth", "discharge_x", "discharge_y")] == (
        pytest.approx([6 * FOOT, 0.5, 0.5 * 1852 / 3600, FOOT ** 2]))


@pytest.mark.parametrize("key, value, header, flow", [
    ("Boundaries/West", "flow: {}", "Q (cfs)", FOOT ** 3),
    ("Boundaries/West", "discharge: {}", "q (l/s/m)", 3e-3),
    ("Boundaries/West", "flow: 1, units=cfs", "", FOOT ** 3),
    ("Physics/Sources", "inflow: {}, units=l/s, circle=(2, 1, 1)", "Q (cfs)", 1e-3),
    ("Physics/Sources", "drain: {}, circle=(2, 1, 1)", "Q_m3_h", -1 / 3600)])
def test_flows(pose, write, key, value, header, flow):
    table = write("flow.csv", f"time,{header}\n0,1\n9,1\n")
    result = pose({**YARD, "Initial state/Depth": 1, key: value.format(f"file: {table}"),
                   "Time/End": 2})
    assert result.summary["volume_added"] == pytest.approx(2 * flow, rel=1e-3)


@pytest.mark.parametrize("kind", ["surface", "incident wave"])
def test_a_level_in_feet_keeps_a_lake_at_rest(pose, write, kind):
    table = write("tide.csv", "time,level (ft MSL)\n0,2\n9,2\n")
    result = pose({**YARD, "Initial state/Surface": 2 * FOOT, "Time/End": 1,
                   "Boundaries/West": f"{kind}: file: {table}"})
    assert result.table()["surface"] == pytest.approx(2 * FOOT)


@pytest.mark.parametrize("rows", ["stage (in),Q (cfs)\n0,0\n100,100\n",
                                  "Abfluss [cfs],Pegel [cm]\n0,0\n100,254\n"])
def test_a_rating_curve_in_both_columns(pose, write, rows):
    """A flow of 1 cfs for each inch leaves a large lake that stands at 50 inches."""
    result = pose({"Domain/Upper corner": "1e4, 1e4", "Domain/Cells": "4, 4", "Time/End": 10,
                   "Initial state/Surface": 50 * 0.0254,
                   "Boundaries/East": f"rating curve: file: {write('rating.csv', rows)}"})
    assert result.summary["volume_added"] == pytest.approx(-10 * 50 * FOOT ** 3, rel=1e-3)


def test_a_strip_one_metre_wide_takes_a_flow_as_its_discharge(pose, write):
    table = write("flow.csv", "time,Q (l/s)\n0,5\n9,5\n")
    result = pose({"Domain/Upper corner": 8, "Domain/Cells": 8, "Initial state/Depth": 1,
                   "Boundaries/West": f"discharge: file: {table}", "Time/End": 2})
    assert result.summary["volume_added"] == pytest.approx(0.01, rel=1e-3)


def test_observations_are_converted_and_a_gauges_name_is_no_unit(pose, write):
    table = write("seen.csv", "time,a (cm),pier_ft\n0,12345,54.321\n1,12345,54.321\n")
    page = (pose({**YARD, "Initial state/Depth": 1, "Output/Formats": "report", "Time/End": 1,
                  "Output/Gauges": "a: 1, 1; pier_ft: 2, 2",
                  "Output/Observations": f"file: {table}"}).folder / "report.html").read_text()
    assert re.search(r"\b123\.45", page) and re.search(r"\b54\.32", page)


def test_roughness_may_inherit_the_terrains_vertical_system(pose, tmp_path):
    place = {"west": 500000, "crs": "EPSG:32633+6360"}
    result = pose({"Physics/Bed": geotiff(tmp_path / "z.tif", ONES, **place),
                   "Physics/Manning": geotiff(tmp_path / "n.tif", 0.03 * ONES, **place)})
    assert result.table()["bed"] == pytest.approx(1200 / 3937)
    assert result.summary["warnings"] == []


def test_polygons_take_units(pose, write):
    ring = [[0, 0], [4, 0], [4, 3], [0, 3], [0, 0]]
    houses = write("houses.geojson", json.dumps({
        "type": "Feature", "properties": {"height_ft": 10},
        "geometry": {"type": "Polygon", "coordinates": [ring]}}))
    for options in ("column=height_ft", "value=120, units=in"):
        result = pose({**YARD, "Physics/Bed": f"add: file: {houses}, {options}; 1"})
        assert result.table()["bed"] == pytest.approx(1 + 10 * FOOT)


@pytest.mark.parametrize("value, form, options, bed, is_warned", [
    (2, {"positive": "down"}, "", -2, True),
    (-2, {"positive": "down"}, "", 2, True),
    (2, {"positive": "down", "units": "ft"}, ", scale=-1", -2 * FOOT, False),
    (2, {"positive": "down"}, ", units=ft", -2 * FOOT, True),
    (2, {"positive": "down"}, ", scale=1", 2, False),
    (2, {"positive": "down"}, ", scale=0.5", 1, True),
    (2, {"standard_name": "sea_floor_depth_below_geoid"}, "", -2, True),
    (2, {"name": "depth"}, "", -2, True),
    (-2, {"name": "depth"}, "", -2, False),
    (2, {"name": "depth", "positive": "up"}, "", 2, False),
    (2, {"name": "h", "long_name": "bathymetry at RHO-points"}, "", 2, True),
    (2, {"long_name": "elevation, or negative depth"}, "", 2, False)])
def test_depths_are_not_heights(pose, tmp_path, value, form, options, bed, is_warned):
    result = pose({"Physics/Bed": netcdf(tmp_path / "sea.nc", value * ONES, **form) + options})
    assert result.table()["bed"] == pytest.approx(bed)
    assert any("downwards" in warning for warning in result.summary["warnings"]) == is_warned


def test_depths_in_tables(pose, write):
    points = write("sea.csv", "x (km),y (km),Depth (ft)\n0,0,10\n1,0,10\n0,1,10\n1,1,10\n")
    result = pose({"Physics/Bed": f"file: {points}", "Initial state/Surface": 0})
    assert result.summary["volume_initial"] == pytest.approx(2000 ** 2 * 10 * FOOT)
    profile = f"file: {write('profile.csv', 'x,depth' + chr(10) + '0,1' + chr(10) + '4,1')}"
    assert pose({**YARD, "Physics/Bed": profile}).table()["bed"] == pytest.approx(-1)
    result = pose({**YARD, "Initial state/Depth": profile})
    assert result.table()["depth"] == pytest.approx(1) and result.summary["warnings"] == []
    assert "holds depths" in pose({**YARD, "Initial state/Surface": profile}).summary["warnings"][0]
