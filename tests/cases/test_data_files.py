"""Rasters and series as their makers deliver them."""

import os
from pathlib import Path

import numpy as np
import pytest

from tarn_tools.runs import read_rows

OPTIONS = {
    "noaa_coops_9414290.csv": ", column=Water Level",
    "dart_21418.txt": ", column=HEIGHT, nodata=9999",
    "cdwr_B91560_discharge.csv": ", column=2",
    "usgs_11447650_15min.rdb": ", scale=1",
    "usgs_02177000_daily.rdb": ", scale=1",
    "gkd_isar_muenchen.csv": ", scale=1"}


def expected(kind):
    table = Path(os.environ.get("TARN_DATA_DIR", "absent")) / kind / "expected.csv"
    rows = read_rows(table) if table.exists() else [{"file": "absent"}]
    return pytest.mark.parametrize("row", rows, ids=lambda row: row["file"])


@expected("rasters")
def test_a_raster(run, write, data, row):
    """Once in its own coordinates, and once as Tarn would take it by itself."""
    case, field = write("case.prm", ""), f"file: {data / 'rasters' / row['file']}"
    want = {key: float(value) for key, value in row.items() if key not in ("file", "read_by")}
    settings = {"Time/End": 0, "Output/Formats": "csv", "Physics/Bed": field + ", crs=metres"}
    result = run(case, settings)
    summary, bed = result.summary, result.table()["bed"]
    assert summary["shape"] == [want["columns"], want["rows"]]
    assert summary["lower_corner"] + summary["upper_corner"] == pytest.approx(
        [want[side] for side in ("west", "south", "east", "north")], rel=1e-9, abs=1e-9)
    assert summary["cells"] - len(bed) == want["nodata"]
    assert [bed.min(), bed.max()] == pytest.approx([want["min"], want["max"]], rel=1e-6)

    spots = ("nw", "se", "peak")
    gauges = "; ".join(f"{spot}: {row[spot + '_x']}, {row[spot + '_y']}" for spot in spots)
    result = run(case, {**settings, "Physics/Bed": field, "Output/Gauges": gauges})
    assert [result.table("gauges")[f"{spot}.surface"][0] for spot in spots] == pytest.approx(
        [want[f"{spot}_value"] for spot in spots], rel=1e-6)
    in_degrees = want["east"] - want["west"] < 5 and abs(want["west"]) > 1
    assert ("longitude" in result.summary.get("projection", "")) == in_degrees


@expected("series")
def test_a_series(run, write, data, row):
    """A bed that follows the series shows it to a gauge, on cells too wide to limit the step."""
    span, is_dated = float(row["span_s"]), "T" in row["first_time"]
    start = 0 if is_dated else float(row["first_time"])
    field = f"file: {data / 'series/original' / row['file']}{OPTIONS.get(row['file'], '')}"
    if not is_dated:
        source = (data / "series/original" / row["file"]).read_text()
        field = f"file: {write('named.txt', 'time level' + chr(10) + source)}, outside=hold"
    interval = 86400 if span > 1e6 else 60
    gauge = run(write("case.prm", ""), {
        "Domain/Upper corner": 1e9, "Domain/Cells": 1, "Physics/Bed": field,
        "Time/End": start + span,
        "Time/Start date": row["first_time"] if is_dated else "", "Output/Formats": "",
        "Output/Interval": interval, "Output/Gauges": "g: 0"}).table("gauges")
    seen = gauge["g.surface"][gauge["time"] >= start]
    assert [seen[0],
            seen[-1]] == pytest.approx([float(row["first_value"]), float(row["last_value"])])
    least, greatest = float(row["min"]), float(row["max"])
    assert np.all((seen >= least - 1e-6) & (seen <= greatest + 1e-6))
    assert [seen.min(), seen.max()] == pytest.approx([least, greatest],
                                                     abs=0.02 * (greatest - least))


@pytest.mark.parametrize("file, start, key, value, added", [
    ("usgs_11447650_15min.rdb", "2019-11-02 12:00", "Boundaries/West", "flow: {}",
     7570 * 0.3048 ** 3),
    ("usgs_02177000_daily.rdb", "2012-09-01", "Boundaries/West", "flow: {}", 191 * 0.3048 ** 3),
    ("gkd_isar_muenchen.csv", "2025-12-26", "Boundaries/West", "surface: {}, offset=9.06", 0),
    ("knmi_heibloem_rain.txt", "1951-01-01", "Physics/Rain", "{}, column=RD, units=0.1 mm/day",
     1e8 * 1.3e-3 / 86400)])
def test_a_series_in_its_agencys_unit(pose, data, file, start, key, value, added):
    """What enters a lake 10 m deep in its first second."""
    result = pose({"Domain/Upper corner": "1e4, 1e4", "Domain/Cells": "4, 4", "Time/End": 1,
                   "Initial state/Depth": 10, "Time/Start date": start,
                   key: value.format(f"file: {data / 'series/original' / file}")})
    assert result.summary["volume_added"] == pytest.approx(added, rel=1e-3, abs=1e-6)
