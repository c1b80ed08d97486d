"""Studies over a table of runs, and their maps."""

import numpy as np
import pytest
from osgeo import gdal

from tarn_tools.runs import Result, call, read_rows

# A lake at rest on a slope, so that every depth is the level less the bed.
LAKE = """
set Constants = rise=1, level=2*rise
subsection Domain
  set Upper corner = 16, 4
  set Cells        = 16, 4
end
subsection Physics
  set Bed = x/2
end
subsection Initial state
  set Surface = level
end
subsection Time
  set End = 0.2
end
subsection Output
  set Wet depth = 0.3
  set Gauges    = =pier: 1.5, 2.5
end
"""


@pytest.fixture
def scenarios(tmp_path, write):
    def study(table, *options, ranks=1, name="runs.csv", encoding="utf-8"):
        path = write(name, "")
        path.write_bytes(table.encode(encoding))
        process = call(["study", write("lake.prm", LAKE), "--table", path, *options], ranks)
        listed = tmp_path / "output/study.csv"
        return process, read_rows(listed) if listed.exists() else None
    return study


def assert_maps(folder, x, levels, weights, area=""):
    depths = np.subtract.outer(levels, x / 2) if x.ndim == 1 else np.c_[levels] - x / 2
    wet = depths > 0.3
    expected = {"max_depth": np.where(wet.any(0), depths.max(0), -9999),
                "flood_share": np.average(wet, 0, weights)}
    for name, row in expected.items():
        values = gdal.Open(str(folder / f"output/study_{area}{name}.tif")).ReadAsArray()
        assert values == pytest.approx(np.tile(row, (len(values), 1)), abs=1e-9)


def test_maps_weigh_the_finished_runs_and_a_study_goes_on(scenarios, tmp_path, write):
    write("seen.csv", "time,level\n0.05,2.3\n0.15,1.6\n")
    seen = ["--set", "Output/Observations==pier: file: seen.csv"]
    process, rows = scenarios("name,weight,rise,Initial state/Velocity x\n"
                              "usual,5,,\nhigh,2,2,\nwild,9,4,1e200\nhigher,1,3,\n", *seen, ranks=2)
    assert process.returncode == 1 and "over 3 of 4 runs" in process.stderr
    assert 'left out: "wild"' in process.stderr
    x = np.arange(16) + 0.5
    assert_maps(tmp_path, x, [2, 4, 6], [5, 2, 1])
    assert rows.pop(2)["'=pier.peak"] == ""
    for row, level in zip(rows, (2, 4, 6)):
        assert float(row["'=pier.peak"]) == pytest.approx(level)
        assert float(row["'=pier.rms"]) == pytest.approx(np.hypot(level - 2.3, level - 1.6) / 2**.5)

    process, again = scenarios("Rise,scenario,weight\n3,a,30%\n,b,60%\n0.5,c,10%\n", *seen)
    assert (process.returncode, process.stdout.count("done before"), process.stderr) == (0, 2, "")
    assert again[0]["'=pier.rms"] == rows[2]["'=pier.rms"]
    assert_maps(tmp_path, x, [6, 2, 1], [3, 6, 1])


def test_other_grids_are_resampled_and_other_ground_is_left_out(scenarios, tmp_path):
    process, _ = scenarios(
        'rise,Domain/Cells,Domain/Upper corner,Refinement/Levels\n1,"8, 4",,\n2,,,1\n3,,"32, 4",\n',
        "--set", "Output/Window=bank: 2, 0, 10, 4", "--set", "Time/End=0",
        "--set", "Refinement/Least level=1", "--set", "Exact solution/Surface=level")
    assert process.returncode == 0 and 'first run, and so left out: "row 4"' in process.stderr

    def centres(x, *sizes):
        return np.array([(x // size + 0.5) * size for size in sizes])
    # The window is the same ground in all three.
    assert_maps(tmp_path, centres(np.arange(2.25, 10, 0.5), 2, 0.5, 2), [2, 4, 6], None, "bank_")
    share = gdal.Open(str(tmp_path / "output/study_flood_share.tif")).ReadAsArray()
    assert share[0].tolist() == [1] * 4 + [0.5] * 4 + [0] * 8


def test_a_spreadsheet_with_files_goes_with_vary_and_set(scenarios, tmp_path, write):
    (tmp_path / "plans").mkdir()
    write("plans/beds/flat.csv", "x,bed\n0,-1\n16,-1\n")
    write("beside.csv", "x,bed\n0,-3\n16,-3\n")
    process, rows = scenarios(
        'sep=;\r\nFloods;;;\r\n;;;\r\nName;rise (m);physics / bed;Note;\r\nÉté;0,75;beds\\flat.csv;'
        '"two\nlines; one cell";\r\nb;1,250;"file: beside.csv, scale=2";;\r\nc;;;;\r\n;;;;\r\n',
        "--vary", "Physics/Gravity=1|2", "--set", "Physics/Bed=-9",
        name="plans/runs.csv", encoding="cp1252")
    assert process.returncode == 0, process.stderr
    assert [(row["name"], row["Physics/Gravity"]) for row in rows[:3]] == [
        ("Été", "1"), ("Été", "2"), ("b", "1")]
    volumes = [Result(tmp_path / "output" / row["folder"]).summary["volume_final"] for row in rows]
    assert volumes == pytest.approx(64 * np.repeat([1.5 + 1, 2.5 + 6, 2 + 9], 2))


def test_the_peak_of_a_wave_comes_when_its_speed_says(tmp_path, write):
    write("wave.prm", "subsection Domain\nset Upper corner = 100\nset Cells = 200\nend\n"
          "subsection Initial state\nset Depth = 1 + 0.002*exp(-(x/5)^2)\nend\n"
          "subsection Time\nset End = 30\nend\nsubsection Output\nset Gauges = g: 50\nend\n")
    call(["study", tmp_path / "wave.prm", "--vary", "Physics/Gravity=4|9"])
    rows = read_rows(tmp_path / "output/study.csv")
    assert [float(row["g.peak_time"]) for row in rows] == pytest.approx([25, 50 / 3], rel=0.01)
    assert [float(row["g.peak"]) - 1 for row in rows] == pytest.approx([0.001] * 2, rel=0.01)


def test_the_bed_of_a_dry_gauge_is_not_its_peak(scenarios):
    # The cell's centre is at 3.25 m, and the gauge lies lower on the slope.
    _, (row,) = scenarios("Physics/Rain,Output/Gauges\n1e-3,\"g: 6.1, 2\"\n")
    assert float(row["g.peak"]) == pytest.approx(6.1 / 2, abs=1e-3)


@pytest.mark.parametrize("formats, has_maps", [("report", True), ("csv", False)])
def test_varied_runs_are_mapped_if_they_keep_maxima(tmp_path, write, formats, has_maps):
    call(["study", write("lake.prm", LAKE), "--vary", "Initial state/Surface=1|3",
          "--set", f"Output/Formats={formats}"])
    assert len(list(tmp_path.glob("output/**/*.tif"))) == (6 if has_maps else 0)
    if has_maps:
        assert_maps(tmp_path, np.arange(16) + 0.5, [1, 3], None)


@pytest.mark.parametrize("table, causes", [
    ("name,ryse\na,1\n", ['row 1, column "ryse"', 'Did you mean "rise"?']),
    ("rise,Time/CFL,Physics/Bed\n1,,\n#REF!,,\n1,fast,\n1,,lost.tif\n",
     ['row 3, column "rise"', 'row 4, column "Time/CFL"', 'row 5, column "Physics/Bed"']),
    ("rise,weight\n1,1\n2,\n", ['row 3, column "weight"']),
    ("rise,Domain/Cells\n1,8,4\n", ["row 2: column 3", "double quotes"]),
    ("rise\n(2.5)\n", ['row 2, column "rise"', "negative number"]),
    ('name,rise\na,"1,500"\n', ["may be 1500 or 1.5"])])
def test_a_bad_table_is_refused_before_any_run(scenarios, tmp_path, table, causes):
    process, _ = scenarios(table)
    assert process.returncode == 2 and not (tmp_path / "output").exists()
    assert all(cause in process.stderr for cause in causes), process.stderr
