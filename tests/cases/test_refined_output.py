"""The result files of refined runs."""

import meshio
import netCDF4
import numpy as np
import pytest
from osgeo import gdal

from input_files import geotiff
from oceans import OCEAN
from tarn_tools.runs import as_options, call, precisions, read_rows, study

MAPS = ["max_surface", "max_depth", "max_speed", "arrival_time", "hazard"]

# A wave runs up a beach, whose shore is near x = 36, and back.
BEACH = {"Domain/Upper corner": "48, 16", "Domain/Cells": "48, 16", "Time/End": 16,
         "Physics/Bed": "-1.8 + 0.05*x + 0.005*y", "Physics/Manning": 0.02,
         "Initial state/Surface": "0.3*exp(-((x - 12)^2 + 0.3*(y - 6)^2)/20)",
         "Refinement/Levels": 2, "Output/Maxima": "true"}
FOLLOWED = {**BEACH, "Refinement/Tolerance": 0.004}


def read_map(path):
    """South first, with NaN for no data."""
    values = gdal.Open(str(path)).ReadAsArray()[::-1]
    return np.where(values == -9999, np.nan, values)


def greatest_of_each(values, n):
    rows, columns = values.shape
    return np.fmax.reduce(values.reshape(rows // n, n, columns // n, n), axis=(1, 3))


def painted(table, name, level, shape):
    """A column of a table of cells that are 1 m wide at level 0, on the lattice of a level."""
    values = np.full(shape, np.inf)
    for x, y, own, value in zip(table["x"], table["y"], table["level"], table[name]):
        n = 2 ** int(level - own)
        i, j = round(x * 2 ** level - n / 2), round(y * 2 ** level - n / 2)
        assert np.isinf(values[j:j + n, i:i + n]).all()
        values[j:j + n, i:i + n] = value
    assert not np.isinf(values).any()
    return values


@pytest.mark.parametrize("mesh", [{"Refinement/Tolerance": 0.004},
                                  {"Refinement/Least level": "2*(abs(x - 20) < 3)*(y < 5)"}])
def test_sections_across_levels_hold_the_volume_behind_them(pose, mesh):
    lines = {"a": (9.13, 31.4), "b": (24, 24), "c": (37.3, 17.7)}
    case = {**BEACH, **mesh, "Physics/Bed": -1, "Time/End": 3, "Output/Sections": "; ".join(
        f"{name}: {south}, 0, {north}, 16" for name, (south, north) in lines.items())}
    start, end = pose({**case, "Time/End": 0}), pose(case)
    assert len(set(end.table()["level"])) > 1
    for name, (south, north) in lines.items():
        def behind(cells):
            is_west = cells["x"] < south + (north - south) * cells["y"] / 16
            return np.sum((cells["surface"] * 0.25 ** cells["level"])[is_west])
        change = behind(start.table()) - behind(end.table())
        # Cells that are halved or joined on an oblique line take water to its other side.
        is_exact = south == north or "Refinement/Least level" in mesh
        assert abs(change) > 0.5
        assert end.table("sections")[f"{name}.volume"][-1] == pytest.approx(
            change, abs=1e-11 if is_exact else 0.02)


def test_maxima_outlast_the_fine_cells(pose):
    case = {**BEACH, "Time/End": 22, "Refinement/Levels": 1, "Output/Formats": "csv, geotiff"}
    fine = pose({**case, "Refinement/Levels": 0, "Domain/Cells": "96, 32"})
    refined = pose({**case, "Refinement/Least level": "t < 19",
                    "Output/Window": "all: 0, 0, 48, 16"})
    assert set(refined.table()["level"]) == {0}
    for name in ("max_surface", "max_depth", "max_speed"):
        expected = read_map(fine.folder / f"{name}.tif")
        own = read_map(refined.folder / f"all_{name}.tif")
        base = read_map(refined.folder / f"{name}.tif")
        np.testing.assert_allclose(own, expected, atol=0.005)
        np.testing.assert_array_equal(base, refined.grids("maxima")[name])
        assert not (base < greatest_of_each(own, 2)).any()
        # A joined cell's film lies on its own bed, which is 0.014 m above its lowest child's.
        np.testing.assert_allclose(base, greatest_of_each(expected, 2), atol=0.014)


def test_a_mesh_that_follows_the_wave_finds_the_flood_of_a_fine_grid(pose):
    case = {**BEACH, "Output/Formats": "geotiff", "Output/Arrival height": 0.02,
            "Output/Wet depth": 0.002, "Output/Gauges": "sea: 25.3, 7.1; shore: 34.6, 9"}
    fine = pose({**case, "Refinement/Levels": 0, "Domain/Cells": "192, 64"})
    for precision in set(precisions()) - {"quadruple"}:
        refined = pose({**FOLLOWED, **case, "Scheme/Precision": precision,
                        "Output/Window": "all: 0, 0, 48, 16"})
        for name in MAPS:
            expected = read_map(fine.folder / f"{name}.tif")
            own = read_map(refined.folder / f"all_{name}.tif")
            assert (np.isnan(own) != np.isnan(expected)).sum() <= 4, name  # of 64 along the shore
            assert np.nanmean(abs(own - expected)) < 0.003 * np.nanmax(expected), name
            # A cell that stays coarse has one value, which lies among the fine ones under it.
            high, low = (np.kron(greatest_of_each(sign * expected, 4), np.full((4, 4), sign))
                         for sign in (1, -1))
            assert name == "arrival_time" or np.nanmax(np.fmax(own - high, low - own)) < 0.02, name
        own, expected = refined.table("gauges"), fine.table("gauges")
        assert len(own["time"]) > 2 * refined.summary["steps"]
        for name in ("sea.surface", "shore.surface"):
            assert own[name] == pytest.approx(
                np.interp(own["time"], expected["time"], expected[name]), abs=0.001)


@pytest.mark.parametrize("least", ["2*(t > 1)", "2*(t < 1)", "2*(t > 1)*(t < 2)"])
def test_a_changing_mesh_floods_no_land_beside_still_water(pose, least):
    result = pose({**BEACH, "Initial state/Surface": 0, "Refinement/Least level": least,
                   "Physics/Bed": "-1.8 + 0.05*x + 0.005*y + 0.2*sin(2*x)*cos(y)", "Time/End": 4,
                   "Output/Window": "all: 0, 0, 48, 16"})
    x, y = np.meshgrid((np.arange(192) + 0.5) / 4, (np.arange(64) + 0.5) / 4)
    bed = -1.8 + 0.05 * x + 0.005 * y + 0.2 * np.sin(2 * x) * np.cos(y)
    maps = {name: read_map(result.folder / f"all_{name}.tif") for name in MAPS}
    for name, values in maps.items():
        assert np.isnan(values[bed > 0.01]).all() and not np.isnan(values[bed < -0.01]).any(), name
    assert np.nanmax(abs(maps["max_surface"])) < 1e-12 and np.nanmax(maps["max_speed"]) < 1e-10
    assert np.nanmax(maps["arrival_time"]) == 0
    assert np.nanmax(abs(maps["max_depth"] + bed)) < 0.01


def test_all_files_show_the_same_cells(pose):
    result = pose({**FOLLOWED, "Time/End": 3, "Output/Formats": "csv, vtu, netcdf",
                   "Output/Window": "w: 40, 14, 4, 1", "Tracer/Initial": "y"})
    final, maxima = result.table(), result.table("maxima")
    assert len(set(final["level"])) > 1
    mesh = meshio.read(sorted(result.folder.glob("*.vtu"))[-1])
    corners = mesh.points[mesh.cells_dict["quad"]]
    np.testing.assert_array_equal(corners.mean(axis=1)[:, :2].T, [final["x"], final["y"]])
    np.testing.assert_array_equal(corners[:, 2, 0] - corners[:, 0, 0], 0.5 ** final["level"])
    for name in set(final) - {"x", "y"}:
        np.testing.assert_allclose(mesh.cell_data[name][0].ravel(), final[name], 1e-7, 1e-30)
    with netCDF4.Dataset(result.folder / "w_solution.nc") as window, \
            netCDF4.Dataset(result.folder / "solution.nc") as whole:
        np.testing.assert_array_equal(window["x"][:], np.arange(4.125, 40, 0.25))
        np.testing.assert_array_equal(window["y"][:], np.arange(1.125, 14, 0.25))
        depth = painted(final, "depth", 2, (64, 192))
        np.testing.assert_array_equal(window["depth"][-1], depth[4:56, 16:160])
        children = depth.reshape(16, 4, 48, 4)
        is_wet = children.min(axis=(1, 3)) > 0.05
        assert is_wet.sum() > 500
        np.testing.assert_allclose(whole["depth"][-1][is_wet], children.mean(axis=(1, 3))[is_wet])
        is_finest = painted(maxima, "level", 2, (64, 192))[4:56, 16:160] == 2
        np.testing.assert_array_equal(
            window["max_depth"][:].filled(np.nan)[is_finest],
            painted(maxima, "max_depth", 2, (64, 192))[4:56, 16:160][is_finest])
    assert (np.nan_to_num(maxima["max_depth"]) >= final["depth"] - 1e-6).all()


def test_a_window_lies_where_the_bed_does(pose, tmp_path):
    bed = -1 - np.random.default_rng(1).random((64, 128))
    file = geotiff(tmp_path / "bed.tif", bed, 500000, 5500000, 2.5, "EPSG:32633")
    result = pose({"Physics/Bed": file, "Domain/Cells": "32, 16", "Initial state/Surface": 0,
                   "Refinement/Levels": 2, "Refinement/Least level": 2,
                   "Output/Window": "pier: 500051, 5500021, 500149, 5500099"})
    window = gdal.Open(str(result.folder / "pier_max_depth.tif"))
    assert window.GetGeoTransform() == pytest.approx((500050, 2.5, 0, 5500100, 0, -2.5), abs=1e-6)
    assert window.GetSpatialRef().GetAuthorityCode(None) == "32633"
    under = gdal.Translate("", str(tmp_path / "bed.tif"), format="MEM",
                           projWin=[500050, 5500100, 500150, 5500020])
    np.testing.assert_allclose(window.ReadAsArray(), -under.ReadAsArray(), atol=1e-6)


def test_a_window_across_the_date_line_has_the_waves_travel_times(pose):
    result = pose({**OCEAN, "Domain/Cells": "48, 32", "Refinement/Levels": 1, "Time/End": 6000,
                   "Refinement/Tolerance": 0.02, "Output/Arrival height": 0.05,
                   "Output/Window": "w: 170, 31, -160, 52", "Output/Formats": "report"})
    fine = pose({**OCEAN, "Domain/Cells": "96, 64", "Time/End": 6000,
                 "Output/Arrival height": 0.05, "Output/Formats": "geotiff"})
    assert gdal.Open(str(result.folder / "w_max_height.tif")).GetGeoTransform() == pytest.approx(
        (170, 90 / 96, 0, 52, 0, -56 / 64))
    own, expected = ({name: read_map(folder / f"{prefix}{name}.tif")
                      for name in ("max_height", "arrival_time")}
                     for folder, prefix in ((result.folder, "w_"), (fine.folder, "")))
    np.testing.assert_allclose(own["max_height"], expected["max_height"][24:48, 32:64], atol=0.02)
    step = 6000 / result.summary["steps"]
    assert np.nanmean(abs(own["arrival_time"] - expected["arrival_time"][24:48, 32:64])) < step / 2


def test_a_dam_break_in_1d_is_ritters(pose):
    result = pose({"Domain/Upper corner": 64, "Domain/Cells": 64, "Physics/Bed": 0, "Time/End": 4,
                   "Initial state/Surface": "x < 32", "Refinement/Levels": 3,
                   "Refinement/Tolerance": 0.001, "Output/Maxima": "true",
                   "Output/Formats": "csv, vtu, netcdf, report", "Output/Wet depth": 0.05,
                   "Output/Gauges": "g: 36.2", "Output/Sections": "dam: 32",
                   "Output/Window": "w: 34, 44"})
    c = np.sqrt(9.81)
    assert result.table("sections")["dam.volume"][-1] == pytest.approx(4 * 8 / 27 * c, rel=0.005)
    gauge = result.table("gauges")
    late = gauge["time"] > 2
    assert gauge["g.depth"][late] == pytest.approx(
        (2 - 4.2 / c / gauge["time"][late]) ** 2 / 9, abs=0.005)
    assert len(gauge["time"]) > 4 * result.summary["steps"] and (np.diff(gauge["time"]) > 0).all()
    with netCDF4.Dataset(result.folder / "w_solution.nc") as window:
        x = window["x"][:].data
        assert len(x) == 80
        assert window["arrival_time"][:].filled(np.nan) == pytest.approx(
            (x - 32) / c / (2 - 3 * np.sqrt(0.05)), abs=0.1)
        assert window["max_depth"][:].filled(np.nan) == pytest.approx(
            (2 - (x - 32) / c / 4) ** 2 / 9, abs=0.017)  # the fall over half a base cell
    cells = meshio.read(sorted(result.folder.glob("*.vtu"))[-1])
    np.testing.assert_array_equal(cells.points[cells.cells_dict["line"]].mean(axis=1)[:, 0],
                                  result.table()["x"])


def test_ranks_and_a_resume_change_no_result(pose, tmp_path):
    case = {**FOLLOWED, "Time/End": 8, "Output/Interval": 2, "Output/Arrival height": 0.02,
            "Refinement/Greatest level": "if(x < 5*(t - 2), 0, 2)",
            "Output/Formats": "csv, vtu, netcdf, geotiff, report", "Checkpoint/Interval": 4,
            "Output/Gauges": "a: 16, 8; b: 33, 3", "Output/Sections": "s: 9, 0, 31, 16",
            "Output/Window": "w: 3, 1, 41, 15"}
    whole, shared = pose(case), pose(case, ranks=3)
    resumed = pose({**case, "Time/End": 4}, ranks=2)
    process = call([tmp_path / "posed.prm", "--resume", "--output", resumed.folder,
                    *as_options(case)])
    assert process.returncode == 0, process.stderr
    files = [path for path in whole.folder.iterdir()
             if path.suffix in (".csv", ".vtu", ".pvd", ".tif", ".nc")]
    assert len(files) == 4 + 6 + 10 + 2
    for other in (shared, resumed):
        for path in files:
            if path.suffix != ".nc":
                assert path.read_bytes() == (other.folder / path.name).read_bytes(), path.name
                continue
            with netCDF4.Dataset(path) as own, netCDF4.Dataset(other.folder / path.name) as second:
                for name in own.variables:
                    np.testing.assert_array_equal(own[name][:], second[name][:], name)


@pytest.mark.parametrize("window, cause", [
    ("a/b: 0, 0, 9, 9", "cannot begin the name of a file"),
    ("a: 0, 0, 9, 9; a: 1, 1, 9, 9", "twice"), ("a: 0, 9", "opposite"),
    ("a: 50, 0, 60, 9", "no area within the domain"), ("a: 3.3, 0, 3.3, 9", "no area"),
    ("a: 0, 0, 48, 16", "maps end at")])
def test_a_bad_window_is_refused(refusal, window, cause):
    message = refusal({**FOLLOWED, "Initial state/Surface": 0, "Refinement/Levels": 10,
                       "Time/End": 0, "Output/Window": window})
    assert "Output/Window" in message and cause in message


def test_an_earlier_window_is_set_aside_but_no_file_of_the_user(pose, tmp_path):
    folder = pose({**BEACH, "Time/End": 0, "Output/Formats": "netcdf",
                   "Output/Window": "a: 0, 0, 9, 9; old-1: 1, 1, 9, 9"}).folder
    (folder / "my_max_depth.tif").write_text("mine")
    assert call([tmp_path / "posed.prm", "--output", folder, *as_options(
        {**BEACH, "Time/End": 0, "Output/Formats": "csv"})]).returncode == 0
    assert [path.name for path in folder.glob("*_*")] == ["my_max_depth.tif"]
    assert len(list((folder / "earlier-1").glob("*_*"))) == 2 * (len(MAPS) + 1)


def test_a_study_compares_refined_runs_on_the_base_grid(write, tmp_path):
    # Each centre of the coarse grid is one of the fine grid, so nothing is interpolated.
    results = study(write("case.prm", ""), tmp_path / "study",
                    {"Domain/Cells": ["24, 8", "72, 24"]},
                    {**BEACH, "Physics/Bed": -1, "Time/End": 1, "Refinement/Levels": 1,
                     "Refinement/Least level": "x < 9"})

    def means(result, rows):
        cells = result.table()
        assert set(cells["level"]) == {0, 1}
        return np.histogram2d(cells["y"], cells["x"], (rows, 3 * rows), ((0, 16), (0, 48)),
                              weights=cells["surface"] * 0.25 ** cells["level"])[0]

    difference = means(results[0], 8) - means(results[1], 24)[1::3, 1::3]
    row = read_rows(tmp_path / "study/study.csv")[0]
    assert float(row["surface_l1"]) == pytest.approx(abs(difference).mean(), rel=1e-4)
