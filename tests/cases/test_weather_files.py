"""Fields in time from NetCDF, and totals over intervals."""

import cftime
import netCDF4
import numpy as np
import pytest

from tarn_tools import runs

X, Y = 50 + 100 * np.arange(6), 50 + 100 * np.arange(4)
FIELD = {"Domain/Upper corner": "600, 400", "Domain/Cells": "6, 4", "Physics/Manning": 0.03,
         "Time/Start date": "2020-06-01 12:00"}
GLOBE = {"Domain/Geometry": "sphere", "Domain/Lower corner": "-1, 50", "Domain/Cells": "8, 6",
         "Domain/Upper corner": "1, 51", "Time/Start date": "2020-06-01 12:00"}
SECONDS = {"units": "seconds since 2020-06-01 12:00:00"}
METRES = {"y": (Y, {"units": "m"}), "x": (X, {"units": "m"})}
LEVELS = {"Refinement/Levels": 1, "Domain/Cells": "24, 16",
          "Refinement/Least level": "abs(x - t) < 60"}
PATTERN = 1 + np.arange(24).reshape(4, 6) % 5


@pytest.fixture
def save(tmp_path):
    """Writes a variable on a time axis and `axes`, and returns its field. `more` are others."""
    def save_file(times, values, units, clock=SECONDS, axes=METRES, more={}, kind="f8",
                  form="NETCDF4", name="weather.nc", **attributes):
        axes = {"time": (times, clock), **axes}
        with netCDF4.Dataset(tmp_path / name, "w", format=form) as file:
            file.createDimension("two", 2)
            for axis, (places, said) in axes.items():
                file.createDimension(axis, len(places))
                if said is not None:
                    file.createVariable(axis, "f8", axis)[:] = places
                    file[axis].setncatts(said)
            for other, (dimensions, content, said) in more.items():
                file.createVariable(other, "f8", dimensions)[:] = content
                file[other].setncatts(said)
            variable = file.createVariable("it", kind, tuple(axes), fill_value=-77, fletcher32=True)
            variable.setncatts({"units": units, **attributes})
            values = np.broadcast_to(values, variable.shape)
            variable[:] = np.ma.array(np.nan_to_num(values), mask=np.isnan(values))
        return f"file: {tmp_path / name}"
    return save_file


def slices(*values):
    return np.array(values, float)[:, None, None]


def millimetres(result):
    return 1000 * result.table()["depth"].mean()


def test_rates_are_linear_between_slices(pose, save):
    rain = save([0, 600, 900, 2400], 1e-5 * slices(0, 1, 4, 2) * PATTERN, "m s-1")
    assert millimetres(pose({**FIELD, "Physics/Rain": rain, "Time/End": 1650})) == pytest.approx(
        (3 + 7.5 + 26.25) * PATTERN.mean(), rel=1e-12)


@pytest.mark.parametrize("totals, fallen, more", [
    ("ending", 7 + 0 + 12 / 2, {}), ("starting", 3 + 7 + 0, {"Scheme/Method": "muscl"}),
    ("ending", 13, {**LEVELS, "Scheme/Method": "muscl"}), ("ending", 13, LEVELS)])
def test_totals_fall_exactly(pose, save, totals, fallen, more):
    rain = save([0, 100, 130, 330], slices(3, 7, 0, 12) * PATTERN, "kg m-2")
    result = pose({**FIELD, **more, "Physics/Rain": f"{rain}, totals={totals}", "Time/End": 230})
    assert result.summary["volume_final"] == pytest.approx(
        10 * fallen * PATTERN.sum(), rel=1e-11)


def test_the_same_bits_on_any_ranks(pose, save):
    rain = save([0, 20, 30], slices(3, 7, 2) * PATTERN, "mm")
    case = {**FIELD, "Domain/Cells": "150, 8", "Physics/Rain": rain + ", totals=ending",
            "Time/End": 30}
    assert np.array_equal(pose(case, threads=2).table()["depth"],
                          pose(case, ranks=2).table()["depth"])


@pytest.mark.parametrize("method", ["hweno", "muscl"])
def test_the_totals_of_a_gauge(pose, write, method):
    gauge = write("gauge.csv", "time,rain (mm)\n2020-06-01 12:01,4\n2020-06-01 12:02,\n"
                               "2020-06-01 12:05,9\n")
    assert millimetres(pose({**FIELD, "Physics/Rain": f"file: {gauge}, totals=ending",
                             "Scheme/Method": method, "Time/End": 180})) == pytest.approx(4 + 3)


def test_a_gauge_fills_the_gaps_of_a_radar(pose, save, write):
    radar = save([50, 100], slices(2, 6) * np.where(X < 300, 1, np.nan), "mm")
    gauge = write("gauge.csv", "time,rain (mm)\n0,1\n35,10\n70,0\n")
    rain = f"{radar}, totals=ending; file: {gauge}, totals=starting"
    assert millimetres(pose({**FIELD, "Physics/Rain": rain, "Time/End": 100})) == pytest.approx(
        (8 + 11) / 2)


def test_bounds_make_totals_of_depths(pose, save):
    rain = save([30, 110], slices(5, 8), "mm", {**SECONDS, "bounds": "ends"},
                more={"ends": (("time", "two"), [[0, 60], [60, 160]], {})})
    assert millimetres(pose({**FIELD, "Physics/Rain": rain, "Time/End": 85})) == pytest.approx(7)


def test_months_have_their_own_lengths(pose, save):
    rain = save([1, 2, 3], slices(31, 58, 93) * 86400, "mm", {"units": "months since 2020-1-1"})
    for start, rate in (("2020-01-01", 1), ("2020-02-29", 2)):
        assert millimetres(pose({**FIELD, "Physics/Rain": rain + ", totals=ending", "Time/End": 1,
                                 "Time/Start date": start})) == pytest.approx(rate)


@pytest.mark.parametrize("units, calendar", [
    ("hours since 1-1-1 00:00:0.0", "standard"), ("days since 1850-01-01", "noleap"),
    ("minutes since 1999-02-30T06:00:00Z", "360_day"), ("days since 1700-01-01", "julian"),
    ("seconds since 1500-03-01 00:00:00 -06:00", "proleptic_gregorian")])
def test_calendars(pose, save, units, calendar):
    dates = [cftime.datetime(2020, 6, 1, hour, calendar=calendar) for hour in (9, 15)]
    rain = save(cftime.date2num(dates, units, calendar), slices(0, 6), "mm/s",
                {"units": units, "calendar": calendar})
    assert millimetres(pose({**FIELD, "Time/Start date": "2020-06-01 14:00 +02:00", "Time/End": 1,
                             "Physics/Rain": rain})) == pytest.approx(3 + 0.5 / 3600)


def test_packed_wind_on_falling_latitudes_at_one_level(pose, save, refusal):
    lon, lat = np.arange(0, 360, 0.5), np.array([52, 51.5, 50.7, 50, 49])
    speed = 10 + 2 * np.sin(np.radians(lon)) + 4 * (lat[:, None] - 50)
    wind = save([0, 60], np.array([0 * speed, speed]), "m s**-1", kind="i2", scale_factor=1e-3,
                add_offset=5.,
                axes={"level": ([850, 1000], {}), "lat": (lat, {}), "lon": (lon, {})})
    case = {**GLOBE, "Initial state/Depth": 0.02, "Time/End": 1}
    assert "850, 1000" in refusal({**case, "Physics/Wind x": wind})
    final = pose({**case, "Physics/Wind x": wind + ", level=1000"}).grids()
    u = 10 + 2 * np.sin(np.radians(final["x"])) + 4 * (final["y"] - 50)
    assert final["discharge_x"] == pytest.approx(1.15e-3 * (0.75e-3 + 67e-6 * u) * u * u, rel=1e-3)


def test_pressure_on_a_curvilinear_grid(pose, save):
    j, i = np.mgrid[-10:11, -12:13]
    lon, lat = 0.2 * i + 0.1 * j + 0.002 * i * j, 50.5 + 0.15 * j - 0.05 * i + 0.001 * i * i
    air = save([0, 2], 1000 + slices(0, 8) * (lat - 50), "hPa", coordinates="lon lat",
               axes={"j": (j, None), "i": (i[0], None)},
               more={"lon": (("j", "i"), lon, {}), "lat": (("j", "i"), lat, {})})
    final = pose({**GLOBE, "Initial state/Depth": 1, "Physics/Air pressure": air,
                  "Time/End": 2, "Domain/Cells": "16, 12"}).grids()
    assert final["discharge_y"][2:-2] == pytest.approx(-0.8 / 111195, rel=2e-3)


def test_a_projected_grid_under_the_sphere(pose, save):
    mapping = {"grid_mapping_name": "mercator", "longitude_of_projection_origin": 0.,
               "standard_parallel": 0., "earth_radius": 6371000.}
    x, y = np.arange(-200, 201, 50.), np.arange(6300, 6800, 50.)
    rain = save([0, 1], (y[:, None] - 6000) + x, "mm/h", grid_mapping="map",
                axes={"y": (y, {"units": "km"}), "x": (x, {"units": "km"})},
                more={"map": ((), 0, mapping)})
    final = pose({**GLOBE, "Physics/Rain": rain, "Time/End": 1}).table()
    rate = 6371 * (np.arcsinh(np.tan(np.radians(final["y"]))) + np.radians(final["x"])) - 6000
    assert final["depth"] == pytest.approx(rate / 3.6e6, rel=1e-3)


def test_a_tide_beside_the_land_of_its_model(pose, save):
    """The file ends just past the west side, whose northern half lies in its mask."""
    levels = slices(0, 0.5, 0.5) + np.where((Y[:, None] > 200) & (X[:3] > 100), np.nan, 0)
    tide = save([0, 100, 200], levels, "m", axes={**METRES, "x": (X[:3] - 230, {})})
    case = {**FIELD, "Physics/Bed": -2, "Initial state/Surface": 0, "Time/End": 150}
    read, written = (pose({**case, "Boundaries/West": f"surface: {level}"}).table()["surface"]
                     for level in (tide, "min(t/200, 0.5)"))
    assert written.max() > 0.4 and read == pytest.approx(written, abs=1e-12)


def test_holding_one_slice_and_no_start_date(pose, save):
    rain = save([0, 10], slices(1, 3), "mm/s")
    case = {**FIELD, "Time/End": 20, "Time/Start date": ""}
    for option, fallen in (("outside=hold", 50), ("time=10", 60)):
        assert millimetres(pose({**case, "Physics/Rain": f"{rain}, {option}"})) == pytest.approx(
            fallen)
    one = save([500], slices(2), "mm/s")
    assert millimetres(pose({**case, "Physics/Rain": one})) == pytest.approx(40)


@pytest.mark.parametrize("change, words", [
    ({"times": [0, 5, 9]}, ["slice 3", "12:00:09", "outside=hold"]),
    ({"times": [1, 5, 10]}, ["slice 1", "12:00:01", "Start date"]),
    ({"times": [0, 10, 10]}, ["slice 3", "out of order"]),
    ({"units": "mm"}, ["totals=ending"]),
    ({"values": slices(1, np.nan, 1)}, ["slice 2", "no data"]),
    ({"values": slices(1, -9999, 1)}, ["slice 2", "nodata=-9999"]),
    ({"axes": {**METRES, "x": (X + 100, {})}}, ["does not cover"]),
    ({"clock": {"units": "fortnights"}}, ["fortnights", "hours since"])])
def test_refusals(save, refusal, change, words):
    rain = save(**{"times": [0, 5, 10], "values": 1, "units": "mm/h", **change})
    message = refusal({**FIELD, "Physics/Rain": rain, "Time/End": 10})
    assert all(word in message for word in ["Physics/Rain", "weather.nc", *words]), message


def test_damaged_files(save, refusal, tmp_path):
    path, case = tmp_path / "weather.nc", {**FIELD, "Time/End": 10}
    rain = save([0, 10], slices(1, 7), "mm/h", form="NETCDF3_CLASSIC")
    path.write_bytes(path.read_bytes()[:-8])
    assert "cut short by 8 bytes" in refusal({**case, "Physics/Rain": rain})
    save([0, 10], slices(1, 7), "mm/h")
    path.write_bytes(path.read_bytes().replace(np.float64(7).tobytes(), bytes(8), 1))
    assert "slice 1" in refusal({**case, "Physics/Rain": rain}, ranks=2)


def test_gaps_bring_a_warning(save, write):
    rain = save([0, 10], np.where(X < 300, 1, np.nan), "mm/h")
    process = runs.call([write("case.prm", ""), *runs.as_options(
        {**FIELD, "Physics/Rain": rain, "Time/End": 10})])
    assert process.returncode == 0 and "no data in a part of the domain" in process.stderr
