"""Real files of rain and wind, against their description and against sums in NumPy."""

import netCDF4
import numpy as np
import pytest

from input_files import geotiff
from tarn_tools.runs import read_rows

RADIUS = 6371000


def described(data, name):
    """Returns a row of expected.csv, the file, and the index of its greatest value."""
    row = next(row for row in read_rows(data / "weather/expected.csv")
               if name in (row["file"], row["variable"]))
    path = data / "weather/original" / row["file"]
    return row, path, tuple(map(int, row["index_of_maximum"].split()))


def sphere(west, south, east, north, cells):
    return {"Domain/Geometry": "sphere", "Domain/Lower corner": f"{west}, {south}",
            "Domain/Upper corner": f"{east}, {north}", "Domain/Cells": cells,
            "Scheme/Method": "muscl", "Physics/Manning": 0.1}


def volume_on_sphere(final):
    lon, lat = np.radians(final["x"]), np.radians(final["y"])
    return (final["depth"] * np.cos(lat)).sum() * RADIUS ** 2 * (
        lon[0, 1] - lon[0, 0]) * (lat[1, 0] - lat[0, 0])


def test_radar_totals_on_a_curvilinear_grid(pose, data):
    row, path, (hour, j, i) = described(data, "stageiv_florence.nc")
    with netCDF4.Dataset(path) as file:
        lon, lat, rain = (file[name][:].astype(float) for name in ("lon", "lat", row["variable"]))
    case = {"Physics/Rain": f"file: {path}, totals=ending", "Time/End": 23 * 3600,
            "Time/Start date": np.datetime64(row["first_time"]) - np.timedelta64(1, "h")}
    final = pose({**sphere(-78.8, 33.8, -76.8, 35.6, "60, 60"), **case}).grids()

    # Each pixel is cut into 64 parts, which count if they lie in the domain.
    (lon_j, lon_i), (lat_j, lat_i) = np.gradient(lon), np.gradient(lat)
    area = abs(lon_i * lat_j - lon_j * lat_i) * np.cos(np.radians(lat)) * np.radians(RADIUS) ** 2
    parts = (np.arange(8) - 3.5) / 8
    share = np.mean([(abs(lon + s * lon_i + t * lon_j + 77.8) < 1)
                     & (abs(lat + s * lat_i + t * lat_j - 34.7) < 0.9)
                     for s in parts for t in parts], axis=0)
    assert volume_on_sphere(final) == pytest.approx((rain * area * share).sum() / 1000, rel=0.01)

    x, y = lon[j, i], lat[j, i]
    peak = pose({**sphere(x - 1e-5, y - 1e-5, x + 1e-5, y + 1e-5, "3, 3"), **case, "Time/End": 0.01,
                 "Time/Start date": np.datetime64(row["first_time"]) + 3600 * hour - 1800})
    assert peak.table()["depth"].mean() * 3.6e8 == pytest.approx(float(row["maximum"]), rel=1e-3)


def test_projected_rain_whose_unit_is_wrong(pose, refusal, data, tmp_path):
    row, path, _ = described(data, "era5_rain_utm.nc")
    with netCDF4.Dataset(path) as file:
        x, y = file["x"][:], file["y"][:]
    cell = x[1] - x[0]
    geotiff(tmp_path / "bed.tif", np.zeros((10, 10)), x[0] - cell / 2, y[-1] - cell / 2, cell / 2,
            "EPSG:32633")
    case = {"Physics/Bed": f"file: {tmp_path / 'bed.tif'}", "Time/End": 217 * 3600,
            "Time/Start date": row["first_time"]}
    assert "totals=" in refusal({**case, "Physics/Rain": f"file: {path}"})
    final = pose({**case, "Physics/Rain": f"file: {path}, units=mm/h, totals=starting"}).table()
    assert final["depth"].mean() == pytest.approx(217e-3 * float(row["mean"]), rel=0.01)


def test_monthly_totals_with_none_at_sea(pose, data):
    row, path, _ = described(data, "pr")
    with netCDF4.Dataset(path) as file:
        rain, lat = file["pr"][:].filled(np.nan).astype(float), file["latitude"][:].astype(float)
    area = np.cos(np.radians(lat))[:, None] * np.radians(RADIUS / 8) ** 2
    # A thousandth of the rain keeps the waves slow, and so the steps few.
    final = pose({**sphere(-85, 33, -74.875, 37.125, "81, 33"), "Time/End": 365 * 86400,
                  "Time/Start date": "1998-12-31",
                  "Physics/Rain": f"file: {path}, layer=pr, units=um, totals=ending"}).grids()
    assert volume_on_sphere(final) == pytest.approx(np.nansum(rain * area) / 1e6, rel=0.01)


@pytest.mark.parametrize("name, axis", [("u", "x"), ("v", "y")])
def test_packed_wind_at_a_level(pose, data, name, axis):
    row, path, (hour, level, j, i) = described(data, name)
    final = pose({**sphere(4.875, 49.875, 7.125, 52.125, "9, 9"), "Initial state/Depth": 0.02,
                  "Physics/Manning": 0, "Time/End": 0.1,
                  "Time/Start date": np.datetime64(row["first_time"]) + 3600 * hour,
                  f"Physics/Wind {axis}": f"file: {path}, layer={name}, level={(825, 850)[level]}"})
    speed = float(row["maximum"])
    assert final.grids()[f"discharge_{axis}"][8 - j, i] == pytest.approx(
        1.15e-4 * (0.75e-3 + 67e-6 * speed) * speed ** 2, rel=1e-3)
