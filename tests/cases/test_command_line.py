import os
import subprocess

import pytest

from tarn_tools.runs import CASES, Result, as_options, call

GOOD = """# a pond
subsection Domain
  set Lower corner = 0, 0
  set Upper corner = 4, 2
  set Cells        = 4, 2
end
subsection Physics
  set Bed = -1
end
subsection Initial state
  set Depth = 1
end
subsection Time
  set End = 1
end
"""


@pytest.mark.parametrize("old, new, line, cause, cure", [
    ("set Bed", "set Bedd", 8, '"Bedd" is unknown', 'Did you mean "Bed"?'),
    ("set Bed", "set End", 8, '"End" is unknown', 'Did you mean "Time/End"?'),
    ("Physics", "Fysics", 7, '"Fysics" is unknown', 'Did you mean "Physics"?'),
    ("set Bed", "Bed", 8, "no statement", "set KEY = VALUE"),
    ("= -1", "= file: gone.tif", 8, "gone.tif does not exist", "relative to"),
    ("= -1", "= sin(x", 8, "malformed", "Write one such as"),
    ("= -1", "= log(x - 1)", 8, "not finite at x = 0.5, y = 0.5", "logarithm"),
    ("Bed = -1", "Manning = t", 8, "cannot change in time", "Remove t"),
    ("= -1", "= file: small.asc", 8, "does not cover the domain", "Shrink the Domain"),
    ("Depth = 1", "Depth = 3 - x", 11, "negative, -0.5 m, at x = 3.5", "max(0, ...)"),
    ("Depth = 1", "Depth = 1\nset Surface = 0", 11, "Surface is set too", "Keep one"),
    ("End = 1", "End = 1,5", 14, "not a number", "decimal point"),
    ("End = 1", "End = -1", 14, "negative", "0 or more"),
    ("End = 1\nend", "End = 1", 13, "never closed", 'Add "end"'),
    ("= 4, 2\nend", "= 4\nend", 5, "this is 1D", "same number"),
    ("= 4, 2\nend", "= 100000, 100000\nend", 5, "GB of memory", "Use fewer"),
])
def test_a_fault_is_named_with_its_line_cause_and_cure(write, old, new, line, cause, cure):
    write("small.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n0 0\n0 0\n")
    case = write("case.prm", GOOD.replace(old, new))
    process = call([case])
    assert process.returncode == 2
    assert process.stderr.startswith(f"tarn: error: {case}:{line}: ")
    assert cause in process.stderr and cure in process.stderr
    assert process.stderr.count("\n") == 1
    assert not (case.parent / "output").exists()


@pytest.mark.parametrize("words, cause", [
    (["--set", "Time/Ende=1"], '--set "Time/Ende=1": the key "Ende" is unknown'),
    (["--set", "Time/End="], "Time/End: the key is missing"),
    (["--set", "Boundaries/West=periodic"], "Boundaries/East is not"),
    (["--set", "Boundaries/West=wal"], 'Did you mean "wall"?'),
    (["--set", "Boundaries/West=dis,charge: 2"], 'sets no parameter of "dis"'),
    (["--set", "Boundaries/West=exact"], "needs Exact solution/Surface"),
    (["--set", "Output/Gauges=pier: 5, 1"], '"pier" lies outside'),
    (["--output", "/dev/null/results"], "not a folder"),
    (["--outptu", "results"], 'Did you mean "--output"?'),
    (["--set"], "needs a value"),
    (["--output", "/proc/results"], "folder"),
    (["--set", "Physics/Bed=" + "1+" * 10000 + "1"], "the limit is 19999"),
    (["--set", "Time/Start date=01/02/2020"], "order of day and month"),
])
def test_a_faulty_command_is_refused(write, words, cause):
    process = call([write("case.prm", GOOD), *words])
    assert process.returncode == 2
    assert cause in process.stderr


def test_all_faults_of_syntax_come_at_once(write):
    case = write("case.prm", GOOD.replace("Bed", "Bad").replace("End = 1", "End = soon"))
    message = call([case]).stderr
    assert f"{case}:8: " in message and f"{case}:14: " in message


def test_faults_of_fields_and_boundaries_come_with_them(write):
    case = write("case.prm",
                 GOOD.replace("= -1", "= sin(x").replace("Depth = 1", "Depth = file: no.tif")
                 + "subsection Boundaries\nset West = wal\nset Eest = open\n"
                 "set North = flow: q\nend\n")
    lines = call([case], 2).stderr.removeprefix("tarn: error: ").split("\n")[:5]
    assert [line.split(": ")[0] for line in lines] == [f"{case}:{n}" for n in (8, 11, 17, 18, 19)]


def test_bad_input_leaves_an_earlier_result_alone(write):
    case = write("case.prm", GOOD)
    assert call([case]).returncode == 0
    before = {path: path.read_bytes() for path in (case.parent / "output").iterdir()}
    assert call([case, "--set", "Initial state/Depth=-1"]).returncode == 2
    assert {path: path.read_bytes() for path in (case.parent / "output").iterdir()} == before


def test_results_never_replace_other_files(write):
    measured = write("gauges.csv", "time,level\n0,0\n1,0\n")
    process = call([write("case.prm", GOOD), "--output", measured.parent])
    assert process.returncode == 2 and "would replace" in process.stderr
    assert measured.read_text() == "time,level\n0,0\n1,0\n"


def test_a_file_from_windows_with_an_include_reads_the_same(run, write):
    write("parts/bed.csv", "x;bed\r\n0;-1,0\r\n4;-1,0\r\n")
    write("parts/bed.prm", "subsection physics\n\tset BED = file: \\\n bed.csv\nEND\n")
    case = write("case.prm", "")
    case.write_bytes((GOOD.replace("= -1", "= 7") + "include parts/bed.prm\n")
                     .replace("\n", "\r\n").encode("utf-16"))
    assert list(run(case).table()["bed"]) == 8 * [-1]


def test_check_describes_a_case_and_writes_nothing(write):
    case = write("case.prm", GOOD)
    process = call(["check", case, "--set", "Time/End=100", "--set", "Physics/Gravity=4",
                    "--set", "Time/CFL=0.5"])
    assert process.returncode == 0
    for fact in ("4 x 2 cells", "8 wet, 0 dry, 0 solid", "-1 to -1 m", "Memory", "about 800 of"):
        assert fact in process.stdout
    assert os.listdir(case.parent) == ["case.prm"]


@pytest.mark.parametrize("settings, advice, remedy", [
    ({}, "hweno in double", "The case has that"),
    ({"Scheme/Method": "muscl"}, "hweno in double", "--set Scheme/Method=hweno"),
    ({"Physics/Bed": "x", "Initial state/Surface": "x + 1e-5"}, "100% is land",
     "--set Scheme/Method=muscl --set Scheme/Precision=single"),
    ({"Physics/Bed": "if(x < 0.25, 1, -1)", "Scheme/Method": "muscl",
      "Scheme/Precision": "single"}, "25% is land", "needs hweno. The case has that")])
@pytest.mark.parametrize("ranks", [1, 2])
def test_check_advises_a_method_and_gives_a_time(write, settings, advice, remedy, ranks):
    case = write("case.prm", "")
    pond = {"Domain/Upper corner": "1, 1", "Domain/Cells": "8, 8", "Physics/Bed": -1,
            "Initial state/Surface": 0, "Time/End": 1e6, "Output/Gauges": "g: 0.6, 0.5"}
    process = call(["check", case, *as_options({**pond, **settings})], ranks)
    method, time = process.stdout.splitlines()[-2:]
    assert method.startswith("Method:") and advice in method and remedy in method
    assert time.startswith("Time:") and "of steps" in time
    assert os.listdir(case.parent) == ["case.prm"]


def test_check_tells_of_first_steps_that_fail():
    process = call(["check", CASES / "paper/accuracy_1d.prm", "--set", "Time/CFL=30"])
    assert process.returncode == 0 and "unknown, as the first steps fail" in process.stdout


@pytest.mark.parametrize("west, warned", [(-88, True), (500000, False)])
def test_a_raster_that_looks_like_degrees_gets_a_warning(write, west, warned):
    write("bay.asc", f"ncols 2\nnrows 2\nxllcorner {west}\nyllcorner 30\ncellsize 0.01\n-9 0 3 8\n")
    case = write("bay.prm", "subsection Physics\nset Bed = file: bay.asc\nend\n")
    for command in ([], ["check"]):
        process = call([*command, case, "--set", "Time/End=0"])
        assert ("in degrees" in process.stdout + process.stderr) == warned


def test_parameters_prints_a_file_that_runs(write):
    case = write("all.prm", call(["parameters"]).stdout)
    settings = {"Domain/Upper corner": 1, "Domain/Cells": 5, "Time/End": 0}
    assert call([case, *as_options(settings)]).returncode == 0
    assert list(Result(case.parent / "output").table()["x"]) == pytest.approx([.1, .3, .5, .7, .9])


def test_help_names_every_command():
    process = call(["--help"])
    assert process.returncode == 0
    assert all(word in process.stdout for word in ("check", "parameters", "--set", "--output"))


def test_the_quickstart_floods_its_valley(run, write):
    terrain = subprocess.check_output(["awk", "-f", CASES / "quickstart/valley.awk"], text=True)
    write("valley.asc", terrain)
    result = run(write("flood.prm", (CASES / "quickstart/flood.prm").read_text()))
    depth = result.table("gauges")["village.depth"]
    assert depth[0] == 0 and depth.max() > 1
    summary = result.summary
    assert summary["volume_final"] - summary["volume_added"] == pytest.approx(
        summary["volume_initial"], rel=1e-12)
