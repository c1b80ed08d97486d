"""Physics/Earthquake, against a sum of point sources and against linear waves."""

import re
import shutil

import numpy as np
import pytest

from input_files import geotiff, transform
from tarn_tools.runs import CASES, ROOT, Result, as_options, call, study

SAMPLES = ROOT / "tests/fuzz/quake"
HEADER = "longitude,latitude,depth (km),length (km),width (km),strike,dip,rake,slip"
# The two patches of the samples, by their centres.
PATCHES = [(179.5, -30, 15, 60, 40, 200, 20, 80, 3), (-179.8, -30.5, 15, 60, 40, 200, 20, 100, 2)]
SEA = {"Physics/Bed": -4000, "Initial state/Surface": 0}
OCEAN = {**SEA, "Domain/Geometry": "sphere", "Domain/Lower corner": "178, -32",
         "Domain/Upper corner": "-178, -28", "Domain/Cells": "140, 60"}
POND = {**SEA, "Domain/Upper corner": "10, 6", "Domain/Cells": "10, 6"}


def point_sources(east, north, depth, length, width, strike, dip, rake, slip):
    """Sums equations 8, 9 and 12 of Okada (1985) over a patch about its centre. Sizes are in km."""
    strike, dip, rake = np.radians([strike, dip, rake])
    sin, cos, total = np.sin(dip), np.cos(dip), 0
    nodes = list(zip(*np.polynomial.legendre.leggauss(24)))
    for along, weight_along in nodes:
        for up, weight_up in nodes:
            x = east * np.sin(strike) + north * np.cos(strike) - along * length / 2
            y = north * np.sin(strike) - east * np.cos(strike) - up * width / 2 * cos
            d = depth - up * width / 2 * sin
            r, p, q = np.sqrt(x * x + y * y + d * d), y * cos + d * sin, y * sin - d * cos
            common = (2 * r + d) / (r ** 3 * (r + d) ** 2)
            i4, i5 = -x * y * common / 2, (1 / (r * (r + d)) - x * x * common) / 2
            total += weight_along * weight_up * (
                np.cos(rake) * (3 * x * d * q / r ** 5 + i4 * sin)
                + np.sin(rake) * (3 * d * p * q / r ** 5 - i5 * sin * cos))
    return -slip * length * width / 4 / (2 * np.pi) * total


def on_globe(longitude, latitude, patches=PATCHES):
    degree = np.radians(6371)
    return sum(point_sources(((longitude - x + 180) % 360 - 180) * degree
                             * np.cos(np.radians(latitude)), (latitude - y) * degree, *rest)
               for x, y, *rest in patches)


def as_table(patches, header=HEADER):
    return "\n".join([header, *(",".join(map(str, row)) for row in patches)])


def assert_near(found, expected, share=1.3e-4):
    """Tails under 1e-4 of the peak are left out."""
    assert abs(found - expected).max() < share * abs(expected).max()


@pytest.mark.parametrize("quake, west", [("segments.param", 178), ("model.fsp", -182)])
def test_a_published_form_across_the_date_line(pose, quake, west):
    final = pose({**OCEAN, "Domain/Lower corner": f"{west}, -32",
                  "Physics/Earthquake": f"file: {SAMPLES / quake}, timing=instant"}).table()
    assert_near(final["surface"], on_globe(final["x"], final["y"]))
    assert final["depth"] == pytest.approx(4000, abs=1e-9)


@pytest.mark.parametrize("position, to_place, to_depth, dip", [
    ("top", -1, -1, 30), ("centre", 0, 0, 90), ("bottom", 1, 1, 60), ("sift", 1, -1, 0)])
def test_each_point_of_a_patch_on_a_plane(pose, write, position, to_place, to_depth, dip):
    down = 10 * np.array([np.cos(np.radians(dip)), np.sin(np.radians(dip))])
    row = (1e3 * to_place * down[0], 0, 20 + to_depth * down[1], 30, 20, 0, dip, 60, 2)
    table = write("fault.csv", as_table([row], HEADER.replace("longitude,latitude", "x,y")))
    final = pose({**SEA, "Domain/Lower corner": "-9e4, -6e4", "Domain/Upper corner": "9e4, 6e4",
                  "Domain/Cells": "150, 101",
                  "Physics/Earthquake": f"file: {table}, position={position}"}).table()
    assert_near(final["surface"],
                point_sources(final["x"] / 1e3, final["y"] / 1e3, 20, 30, 20, 0, dip, 60, 2))


def test_a_fault_in_degrees_under_a_projected_bed(pose, write, tmp_path):
    bed = geotiff(tmp_path / "bed.tif", np.full((50, 60), -4000), 6e5, 655e4, 5e3, "EPSG:32760")
    table = write("fault.csv", as_table(PATCHES))
    final = pose({**SEA, "Physics/Bed": bed,
                  "Physics/Earthquake": f"file: {table}, position=centre"}).table()
    places = transform(zip(final["x"], final["y"]), "EPSG:32760", "EPSG:4326")
    assert_near(final["surface"], on_globe(*places.T))


@pytest.mark.parametrize("text, options", [
    ("Lon;Lat;Depth_m;Length [km];Width [km];Strike (deg);Dip;Rake;Slip (cm)\n"
     "179,5;-30;15000;60;40;200;20;80;300", "position=centre"),
    ("slip rake dip strike width length depth lat lon\n1.5 80 20 200 40000 60000 15000 -30 179.5",
     "position=centre, scale=2"),
    ("lon,lat,depth,length,width,strike,dip,rake,slip\n179.5,-30,15,60,40,200,20,80,3",
     "position=centre, units=km")])
def test_tables_as_people_write_them(pose, write, text, options):
    result = pose({**OCEAN, "Domain/Cells": "30, 30",
                   "Physics/Earthquake": f"file: {write('fault.txt', text)}, {options}"})
    final = result.table()
    assert_near(final["surface"], on_globe(final["x"], final["y"], PATCHES[:1]))
    assert result.summary["warnings"] == []


def test_unit_sources_are_picked_by_name(pose, write, refusal):
    table = write("info.txt", "# Name, Filename/URL, Long(deg), Lat(deg), Slip(m), Strike(deg), "
                  "Dip(deg), Depth(km), Length(km), Width(km), Rake(deg)\n" + "".join(
                      f"ntsz{name}, {name}.nc, 180, {y}, 1.0, 90, 90, 5, 100, 50, 90\n"
                      for name, y in (("a1", -31), ("b1", -30), ("a2", -29))))
    final = pose({**OCEAN, "Physics/Earthquake": f"file: {table}, sources=2*ntsza1 + nt2a"}).table()
    assert_near(final["surface"], on_globe(final["x"], final["y"], [
        (180, y, 30, 100, 50, 90, 90, 90, slip) for y, slip in ((-31, 2), (-29, 1))]), 1e-2)
    assert "sources=" in refusal({**OCEAN, "Physics/Earthquake": f"file: {table}"})


@pytest.mark.parametrize("name, end, option, share", [
    ("grids.tt3", 0.9, "", 0), ("grids.tt3", 1.5, "", 0.25), ("list.tt1", 3.1, "", 1),
    ("list.tt1", 0, ", timing=instant", 1)])
def test_dtopo_is_linear_inside_and_0_outside(pose, name, end, option, share):
    final = pose({**POND, "Physics/Bed": -10, "Time/End": end,
                  "Physics/Earthquake": f"file: {SAMPLES / name}, scale=0.1{option}"}).grids()
    expected = np.zeros((6, 10))
    expected[1:4, 2:7] = 1 + np.add.outer(1.5 * np.arange(3), 0.5 * np.arange(5))
    assert final["bed"] == pytest.approx(-10 + 0.1 * share * expected, abs=1e-12)


def test_a_raster_is_0_outside_and_adds_to_a_moving_bed(pose, tmp_path):
    raster = geotiff(tmp_path / "uplift.tif", [[10, 20], [30, 40]], 3, 2, unit="cm")
    final = pose({**POND, "Physics/Bed": "-10 + t", "Time/End": 0.5,
                  "Physics/Earthquake": raster}).grids()
    expected = np.full((6, 10), -9.5)
    expected[2:4, 3:5] += [[0.1, 0.2], [0.3, 0.4]]
    assert final["bed"] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("method, precision, error", [("hweno", "double", 0.005),
                                                      ("muscl", "single", 0.02)])
def test_a_late_and_slow_rupture_sends_out_the_linear_wave(pose, write, method, precision, error):
    table = write("fault.csv", as_table(
        [(0, 0, 20, 4000, 20, 0, 30, 90, 1, 100, 80)],
        HEADER.replace("longitude,latitude", "x,y") + ",rupture time,rise time"))
    final = pose({**SEA, "Domain/Lower corner": -6e5, "Domain/Upper corner": 6e5,
                  "Domain/Cells": 1500, "Time/End": 400, "Scheme/Method": method,
                  "Scheme/Precision": precision,
                  "Physics/Earthquake": f"file: {table}, position=centre"}).table()
    x, uplift, expected = final["x"], final["bed"] + 4000, 0
    for phase in (np.arange(200) + 0.5) / 200:
        way = np.sqrt(9.81 * 4000) * (300 - 80 * phase)
        expected += np.pi / 800 * np.sin(np.pi * phase) * (
            np.interp(x - way, x, uplift) + np.interp(x + way, x, uplift))
    assert uplift.max() > 0.2
    assert_near(final["surface"], expected, error)


@pytest.mark.parametrize("method, precision", [("hweno", "single"), ("muscl", "double")])
def test_the_same_bits_on_any_ranks_and_across_a_checkpoint(pose, write, method, precision):
    settings = {**OCEAN, "Domain/Lower corner": "150, -34", "Domain/Upper corner": "184, -26",
                "Domain/Cells": "300, 40", "Physics/Bed": "-4000 + t/1000*(x > 183)",
                "Physics/Earthquake": f"file: {SAMPLES / 'model.fsp'}", "Time/End": 300,
                "Scheme/Method": method, "Scheme/Precision": precision, "Output/Maxima": "true",
                "Output/Interval": 40, "Output/Formats": "csv"}
    whole = pose(settings, threads=2)
    case = write("parts.prm", "")
    for end, ranks in ((40, 3), (300, 2)):
        process = call([case, "--resume", "--threads", 1,
                        *as_options({**settings, "Time/End": end})], ranks)
        assert process.returncode == 0
    assert "checkpoint at t = 40 s" in process.stdout
    for name in ("final.csv", "maxima.csv"):
        assert (case.parent / "output" / name).read_bytes() == (whole.folder / name).read_bytes()
    final = whole.table()
    assert not final["surface"][final["x"] < 155].any()
    for quake in ("", settings["Physics/Earthquake"] + ", scale=2"):
        process = call([case, "--resume", *as_options({**settings, "Physics/Earthquake": quake})])
        assert process.returncode == 2 and "Physics/Earthquake" in process.stderr


@pytest.mark.parametrize("method", ["hweno", "muscl"])
def test_waking_only_the_shaken_blocks_changes_no_bit(pose, write, method):
    # One after another, single cells rise at each distance from where blocks may meet.
    grids = np.zeros((12, 9, 260))
    for n, i in enumerate([0, 259, 64, 86, 87, 123, 124, 125, 126, 130, 133]):
        grids[n + 1:, n % 9, i] = 0.1
    rows = "\n".join(" ".join(map(str, row)) for row in grids.reshape(-1, 260))
    dtopo = write("rises.tt3", "260\n9\n12\n0.5\n0.5\n0.05\n1\n1\n0.01\n" + rows)
    settings = {**SEA, "Physics/Bed": -1, "Domain/Upper corner": "260, 9", "Time/End": 0.3,
                "Domain/Cells": "260, 9", "Scheme/Method": method, "Boundaries/West": "periodic",
                "Boundaries/East": "periodic", "Physics/Earthquake": f"file: {dtopo}"}
    skipping = pose(settings).table()
    assert np.count_nonzero(skipping["bed"] + 1) == 11
    # Rain that may start anywhere keeps every cell awake.
    awake = pose({**settings, "Physics/Rain": "1e-6*x*(t > 1)"}).table()
    assert all((skipping[name] == awake[name]).all() for name in awake)


def test_the_magnitude_and_the_extremes_are_printed(write):
    table = write("fault.csv", as_table(PATCHES))
    case = write("case.prm", "subsection Physics\n"
                             f"set Earthquake = file: {table.name}, position=centre\nend\n")
    options = as_options({**OCEAN, "Time/End": 0, "Output/Formats": "csv"})
    line, = {re.search(r"Earthquake: .*", call([*words, case, *options]).stdout)[0]
             for words in (["check"], [])}
    final = Result(case.parent / "output").table()
    expected = on_globe(final["x"], final["y"])
    assert f"Mw {(np.log10(4e10 * 6e4 * 4e4 * 5) - 9.1) / 1.5:.2f} at a rigidity of 40 GPa" in line
    assert list(map(float, re.findall(r"(\S+) m\b", line))) == pytest.approx(
        [expected.max(), -expected.min()], rel=1e-3)


def test_a_study_runs_again_when_the_fault_changes(write, tmp_path):
    case = write("case.prm", "subsection Physics\n"
                             "set Earthquake = file: fault.csv, position=centre, scale=a\nend\n")
    peaks = []
    for slip in (1, 2.5):
        write("fault.csv", as_table([(*PATCHES[0][:-1], slip)]))
        peaks += [result.table()["surface"].max() for result in study(
            case, tmp_path / "study", {"Constants": ["a=1", "a=2"]},
            {**OCEAN, "Time/End": 0, "Output/Formats": "csv"})]
    assert np.divide(peaks, peaks[0]) == pytest.approx([1, 2, 2.5, 5])


@pytest.mark.parametrize("change, options, words", [
    (("", ""), "", "does not say which point"),
    (("", ""), ", position=middle", "no value of position="),
    (("", ""), ", postion=top", "position="),
    (("", ""), ", position=top, timing=rupture", "no rupture or rise times"),
    ((",15,", ",2,"), ", position=centre", "fault.csv:2: the patch is not under the ground"),
    ((",15,", ",-15,"), ", position=top", "fault.csv:2: the depth is -15000 m"),
    (("179.5,-30", "-30,179.5"), ", position=top", "fault.csv:2: the latitude is 179.5"),
    ((",100,", ",,"), ", position=top", "fault.csv:3: the row has no rake"),
    (("depth (km)", "depth (kms)"), ", position=top", "no unit for the depth"),
    (("rake", "note"), ", position=top", "no column for the rake")])
def test_a_faulty_table_is_refused(refusal, write, change, options, words):
    table = write("fault.csv", as_table(PATCHES).replace(*change))
    assert words in refusal({**OCEAN, "Physics/Earthquake": f"file: {table}{options}"})


@pytest.mark.parametrize("name", ["segments.param", "model.fsp", "grids.tt3", "list.tt1"])
def test_a_file_that_is_cut_short_is_refused(refusal, write, name):
    short = write(name, "\n".join((SAMPLES / name).read_text().splitlines()[:-1]))
    assert re.search("promises|no whole grids",
                     refusal({**OCEAN, "Physics/Earthquake": f"file: {short}"}))


def test_a_fault_in_the_wrong_place(pose, refusal):
    quake = {"Physics/Earthquake": f"file: {SAMPLES / 'model.fsp'}"}
    assert "lies on no map" in refusal({**POND, **quake}, ranks=2)
    warnings = " ".join(pose({**OCEAN, **quake, "Domain/Lower corner": "10, 28",
                              "Domain/Upper corner": "14, 32"}).summary["warnings"])
    assert "lies outside the domain" in warnings and "within 1 mm" in warnings
    assert "timing=instant" in pose({**OCEAN, **quake}).summary["warnings"][0]


def test_the_ocean_case_and_its_page(tmp_path):
    case = shutil.copytree(CASES / "ocean", tmp_path / "ocean") / "trench.prm"
    assert (case.parent / "trench.csv").read_text().split("\n", 1)[1] in (
        ROOT / "doc/earthquakes.md").read_text()
    process = call([case, "--threads", 1, "--set", "Time/End=3600"])
    assert process.returncode == 0 and "arning" not in process.stdout + process.stderr
    result = Result(case.parent / "output")
    assert (result.folder / "max_surface.tif").exists()
    start, end, added = (result.summary[f"volume_{key}"] for key in ("initial", "final", "added"))
    assert end == pytest.approx(start + added, rel=1e-12)
    # The middle patch's upper edge is 593 km away, over water of 4800 m, and slips at 55 s.
    gauges = result.table("gauges")
    assert gauges["time"][gauges["buoy.surface"].argmax()] == pytest.approx(
        55 + 593e3 / np.sqrt(9.81 * 4800), abs=150)
