"""Wind and storms. A short first step from rest shows the force on the water."""

import numpy as np
import pytest

from input_files import geotiff, transform
from tarn_tools.runs import Result, as_options, call, study

KNOT, EARTH, STEP = 1852 / 3600, 6371000, 0.01
HEADER = "time (h),lon,lat,max wind (m/s),pressure (hPa),radius of max wind (km)\n"


def stress_of(wind):
    """Vectors are complex numbers, here and below."""
    return 1.15 * np.minimum(0.75 + 0.067 * abs(wind), 2.5) / 1000 * abs(wind) * wind


def holland(r, latitude, wind=50, drop=6300, radius=50e3, motion=0):
    """The formulas of the manual: the wind round the centre, that with it, and the pressure."""
    peak = (wind - abs(motion)) / 0.9
    x = (radius / r) ** np.clip(1.15 * np.e * peak ** 2 / drop, 1, 2.5)
    f = 2 * 7.292115e-5 * abs(np.sin(np.radians(latitude)))
    out = np.clip(r / 5e5 - 1, 0, 1)
    fade = 1 - 3 * out ** 2 + 2 * out ** 3
    speed = fade * (np.sqrt(peak ** 2 * x * np.exp(1 - x) + (r * f / 2) ** 2) - r * f / 2)
    return (0.792 * speed * np.sign(latitude), motion * speed / peak,
            fade * drop * (np.exp(-x) - 1))


def seen_from(centre, lon, lat):
    """The distance from the centre, and the direction away from it."""
    a, b, across = np.radians(lat), np.radians(centre[1]), np.radians(centre[0] - lon)
    back = np.cos(b) * np.sin(across) + 1j * (
        np.cos(a) * np.sin(b) - np.sin(a) * np.cos(b) * np.cos(across))
    cosine = np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(across)
    return EARTH * np.arccos(cosine), -back / abs(back)


def force(result):
    final = result.grids()
    return 1000 * (final["discharge_x"] + 1j * final["discharge_y"]) / STEP


def sea(west, south, size=6, cells=40, depth=0.01):
    return {"Domain/Geometry": "sphere", "Domain/Lower corner": f"{west}, {south}",
            "Domain/Upper corner": f"{west + size}, {south + size}",
            "Domain/Cells": f"{cells}, {cells}", "Physics/Bed": -depth,
            "Initial state/Surface": 0, "Time/End": STEP}


def assert_near(found, expected, share):
    assert abs(found - expected)[..., 2:-2, 2:-2].max() < share * abs(expected).max()


@pytest.mark.parametrize("text, speed", [("10", 10), ("-80, units=knots", -80 * KNOT)])
def test_a_wind_holds_the_set_up_of_a_lake(pose, text, speed):
    # g h dh/dx = stress / density, with Garratt's 0.00142 at 10 m/s and the cap above 26 m/s.
    slope = 1.15 * (0.00142 if speed == 10 else 0.0025) * speed * abs(speed) / 9810
    # Half a period of the seiche doubles any error.
    final = pose({"Domain/Upper corner": 2000, "Domain/Cells": 40, "Physics/Wind x": text,
                  "Initial state/Depth": f"sqrt(100 + 2*({slope})*x)", "Time/End": 200}).table()
    assert np.polyfit(final["x"], final["depth"] ** 2 / 2, 1)[0] == pytest.approx(slope, rel=1e-3)


@pytest.mark.parametrize("method, precision", [("hweno", "double"), ("hweno", "single"),
                                               ("muscl", "double"), ("muscl", "single")])
@pytest.mark.parametrize("latitude", [25, -25])
def test_a_storm_crosses_the_date_line(pose, write, latitude, method, precision):
    track = write("t.csv", HEADER + f"-6,-179,{latitude - 1},50,950,50\n"
                                    f"6,179,{latitude + 1},50,950,50\n")
    result = pose({**sea(168, latitude - 12, 24, 140), "Physics/Storm": f"file: {track}",
                   "Scheme/Method": method, "Scheme/Precision": precision})
    r, away = seen_from((180, latitude), result.grids()["x"], result.grids()["y"])
    motion = EARTH * np.radians(2) / 43200 * (1j - np.cos(np.radians(latitude)))
    around, along, _ = holland(r, latitude, motion=motion)
    assert_near(force(result), stress_of(1j * away * around + along), 2e-3)
    assert not force(result)[r > 1.2e6].any()
    # North of the centre the wind blows to the west in the north, and to the east in the south.
    assert force(result)[73, 70].real * latitude < 0


def test_winds_add_before_the_drag_and_stresses_after_it(pose, write):
    track = write("t.csv", HEADER + "0,3,23,50,950,50\n")
    result = pose({**sea(0, 20), "Physics/Storm": f"file: {track}, outside=hold",
                   "Physics/Wind x": "8 + x", "Physics/Wind y": -5, "Physics/Wind stress y": 2})
    x = result.grids()["x"]
    r, away = seen_from((3, 23), x, result.grids()["y"])
    assert_near(force(result), stress_of(1j * away * holland(r, 23)[0] + 8 + x - 5j) + 2j, 2e-3)


def test_the_sea_stands_as_an_inverse_barometer(pose, write):
    track = write("t.csv", HEADER + "0,3,43,0,1013,80\n15,3,43,0,950,80\n")
    final = pose({**sea(0, 40, depth=500), "Physics/Storm": f"file: {track}, outside=hold",
                  "Physics/Manning": 5, "Physics/Coriolis": 0, "Scheme/Method": "muscl",
                  "Time/End": 2e5}).grids()
    r, _ = seen_from((3, 43), final["x"], final["y"])
    rise = -holland(r, 43, wind=1e-9, radius=80e3)[2] / 9810
    rise -= np.average(rise, weights=np.cos(np.radians(final["y"])))
    assert_near(final["surface"], rise, 0.02)


def test_the_hemispheres_mirror_each_other(pose, write):
    north, south = (pose({
        **sea(0, 20 * side - 3, depth=30), "Time/End": 20000, "Physics/Storm": "file: " + str(
            write("t.csv", HEADER + f"0,4,{19 * side},50,950,50\n6,3,{20 * side},40,960,60\n"))
    }).grids()["surface"] for side in (1, -1))
    assert north.max() > 0.3 and abs(north - south[::-1]).max() < 1e-8


def test_a_plane_whose_axes_are_turned_from_north(pose, write, tmp_path):
    middle = transform([(150, 65)], "EPSG:4326", "EPSG:3413")[0]
    bed = geotiff(tmp_path / "b.tif", np.full((30, 30), -0.01), *(middle - 75e3), 5e3, "EPSG:3413")
    track = write("t.csv", HEADER + "-900,0,-40,50,950,50\n-1,151,63.9,50,950,50\n"
                                    "1,151,64.1,50,950,50\n")
    result = pose({"Physics/Bed": bed, "Initial state/Surface": 0, "Time/End": STEP,
                   "Physics/Storm": f"file: {track}"})
    lon, lat = transform([(middle[0] + x, middle[1] + y) for y in np.arange(-72500, 75e3, 5e3)
                          for x in np.arange(-72500, 75e3, 5e3)],
                         "EPSG:3413", "EPSG:4326").T.reshape(2, 30, 30)
    r, away = seen_from((151, 64), lon, lat)
    around, along, _ = holland(r, 64, motion=1j * EARTH * np.radians(0.2) / 7200)
    # On this polar map north lies along y at 45 degrees west.
    assert_near(force(result), stress_of(1j * away * around + along)
                * np.exp(1j * np.radians(lon + 45)), 0.03)
    assert "Physics/Coriolis to 0.000132" in result.summary["warnings"][-1]


def test_a_plane_without_a_map(pose, write, refusal):
    track = write("t.csv", "t,x (km),y (km),vmax (m/s),pc (Pa),rmw (m)\n"
                           "0,100,100,50,95000,50000\n1e4,150,100,50,95000,50000\n")
    case = {"Domain/Upper corner": "2e5, 2e5", "Domain/Cells": "80, 80", "Time/End": STEP,
            "Initial state/Depth": 100, "Physics/Storm": f"file: {track}"}
    result = pose({**case, "Physics/Coriolis": -7.292115e-5})
    way = result.grids()["x"] + 1j * result.grids()["y"] - 1e5 - 1e5j
    r = abs(way)
    around, along, _ = holland(r, -30, motion=5)
    slope = (holland(r + 1, -30, motion=5)[2] - holland(r - 1, -30, motion=5)[2]) / 2
    assert_near(force(result), stress_of(1j * way / r * around + along) - 100 * slope * way / r,
                2e-3)
    assert "which way the storm turns" in refusal(case)
    write("t.csv", HEADER + "0,3,23,50,950,50\n")
    assert "no place on the globe" in refusal(case)


ATCF = "SH, 07, {},   , {}, {:3}, {},  100,  950, TY,  {}, NEQ, 90, 90, 90, 90, 1007, 300, {}\n"
BEST = "".join(ATCF.format(date, "BEST", 0, place, ring, radius) for date, place, radius in (
    (2019123118, "195S, 1795E", 20), (2020010100, "200S, 1800W", 0), (2020010106, "205S, 1795W", 40)
) for ring in (34, 50))
FORECAST = (ATCF.format(2019123118, "JTWC", 0, "195S, 1795E", 34, 20)
            + ATCF.format(2019123118, "JTWC", 12, "205S, 1795W", 34, 40))
HURDAT = ("SH012018, ADA, 1,\n20180101, 0000,  , TS, 10.0S, 170.0E, 40, 1000\nSH072019, BEA, 2,\n"
          f"20191231, 1800,  , HU, 19.5S, 179.5E, 100, 950, {'-999, ' * 12} 20\n"
          f"20200101, 0600, L, HU, 20.5S, 179.5W, 100, 950, {'-999, ' * 12} 40\n")
TABLE = ("Date (UTC);Lat;Lon;Wind (kt);MSLP [mb];RMW (nm)\n"
         "01.01.2020 06:00;-20,5;180,5;100;950;40\n"
         "31.12.2019 18:00;-19,5;179,5;100;950;20\n")
GEOCLAW = (f"2\n2019-12-31T18:00:00\n\n0 179.5 -19.5 {100 * KNOT} 37040 95000 5e5\n"
           f"43200 -179.5 -20.5 {100 * KNOT} 74080 95000 5e5\n")
FIJI = {**sea(-183, -23), "Time/Start date": "2020-01-01 12:00 +12:00"}


def expected_near_fiji(result, **storm):
    r, away = seen_from((180, -20), result.grids()["x"], result.grids()["y"])
    motion = EARTH * np.radians(1) / 43200 * (np.cos(np.radians(20)) - 1j)
    around, along, _ = holland(r, -20, motion=motion, **storm)
    return stress_of(1j * away * around + along)


@pytest.mark.parametrize("text, options", [
    (BEST, ""), (FORECAST, ""), (HURDAT, ", storm=bea"), (HURDAT, ", storm=SH072019"), (TABLE, ""),
    (GEOCLAW, ""), (BEST.replace(",", "\t"), ""),
    (TABLE.replace("Lat;Lon", "Lat (S);Lon (E/W)").replace(";-", ";"), "")],
    ids=["best", "forecast", "name", "id", "table", "geoclaw", "tabs", "south"])
def test_each_form_of_a_track(pose, write, text, options):
    result = pose({**FIJI, "Physics/Storm": f"file: {write('t.txt', text)}{options}"})
    assert_near(force(result), expected_near_fiji(result, wind=100 * KNOT, radius=30 * 1852), 2e-3)
    assert not result.summary["warnings"]


@pytest.mark.parametrize("column, value", [("wind (kt)", 100), ("pressure (hPa)", 943.5)])
def test_what_a_track_lacks_is_estimated(pose, write, column, value):
    track = write("t.csv", f"time (h),lon,lat,{column}\n-6,179.5,-19.5,{value}\n"
                           f"6,180.5,-20.5,{value}\n")
    result = pose({**FIJI, "Physics/Storm": f"file: {track}"})
    # 6.7 * (1010 - 943.5)^0.644 is 100 knots, and 46.4 exp(-0.0155 * 51.44 + 0.0169 * 20) is 29.3.
    assert_near(force(result),
                expected_near_fiji(result, wind=100 * KNOT, drop=6950, radius=29.31e3), 3e-3)
    first, second = result.summary["warnings"]
    assert "t.csv:2" in first and "Atkinson" in first and "Willoughby" in second


@pytest.mark.parametrize("text, options, settings, words", [
    (HURDAT, "", {}, "2 storms: SH012018 ADA, SH072019 BEA"),
    (HURDAT.replace("ADA", "BEA"), ", storm=Bea", {}, "2 storms of that name"),
    (HURDAT, ", storm=BEE", {}, "no storm"),
    (FORECAST + FORECAST.replace("JTWC", "AVNO"), "", {}, "t.txt:3: the file holds several"),
    (BEST, "", {"Time/Start date": ""}, "Set Time/Start date"),
    (BEST, "", {"Time/End": 86400}, "outside=hold"),
    (BEST, "", {"Domain/Lower corner": "0, 0", "Domain/Upper corner": "6, 6"}, "no nearer"),
    (BEST, ", units=knots", {}, "units= means nothing"),
    (BEST.replace("1795W", "795W"), "", {}, "t.txt:5: the storm has moved"),
    (BEST.replace("1795W", "1795"), "", {}, "t.txt:5: \"1795\" is no longitude"),
    (TABLE.replace(" (kt)", ""), "", {}, "names no unit"),
    (TABLE.replace(" [mb]", ""), "", {}, "t.txt:2: the central pressure is 950 Pa"),
    (TABLE.replace("Lat", "B"), "", {}, "longitude and latitude"),
], ids=lambda value: value[:12] if isinstance(value, str) else "")
def test_a_bad_track_is_refused(refusal, write, text, options, settings, words):
    message = refusal({**FIJI, "Physics/Storm": f"file: {write('t.txt', text)}{options}",
                       **settings})
    assert words in message and "Physics/Storm" in message


@pytest.mark.parametrize("method", ["hweno", "muscl"])
def test_the_same_bits_on_ranks_and_threads_and_after_a_resume(run, write, tmp_path, method):
    write("t.csv", HEADER + "0,-8,20,50,950,50\n9,12,24,40,960,60\n")
    case = write("storm.prm", "subsection Physics\nset Storm = file: t.csv\nend\n")
    settings = {**sea(0, 10, depth=20), "Domain/Upper corner": "70, 30", "Domain/Cells": "270, 24",
                "Scheme/Method": method, "Time/End": 30000, "Output/Times": 15000,
                "Output/Formats": "csv"}
    half = run(case, {**settings, "Time/End": 15000, "Checkpoint/Interval": 15000})
    process = call([case, "--resume", "--output", half.folder, *as_options(settings)], 2)
    assert process.returncode == 0, process.stderr
    results = [run(case, settings), run(case, settings, ranks=3), run(case, settings, threads=2),
               Result(half.folder)]
    assert len({(result.folder / "final.csv").read_text() for result in results}) == 1
    assert results[0].table()["surface"].max() > 0.1


def test_a_study_notices_a_changed_track(write, tmp_path):
    case = write("storm.prm", "subsection Physics\nset Storm = file: t.csv, outside=hold\nend\n")
    for wind in (30, 50):
        write("t.csv", HEADER + f"0,3,23,{wind}.{'0' * wind},950,50\n")
        result, = study(case, tmp_path / "study", {"Scheme/Method": ["muscl"]},
                        {**sea(0, 20), "Output/Formats": "csv"})
        r, away = seen_from((3, 23), result.grids()["x"], result.grids()["y"])
        assert_near(force(result), stress_of(1j * away * holland(r, 23, wind)[0]), 5e-3)
