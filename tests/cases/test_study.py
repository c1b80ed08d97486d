import pytest

from tarn_tools.fourier import depth_error
from tarn_tools.runs import CASES, Result, call, read_rows

SMOOTH = CASES / "paper/accuracy_1d.prm"


def study(folder, case, *variations, ranks=1):
    process = call(["study", case, "--output", folder, *(f"--vary={v}" for v in variations)], ranks)
    return process, read_rows(folder / "study.csv") if (folder / "study.csv").exists() else None


@pytest.mark.parametrize("case, cells", [
    (SMOOTH, "200|100|1600"), (CASES / "paper/accuracy_2d.prm", "40,40|20,20|110,110")])
def test_errors_against_the_finest_run_are_the_true_ones(tmp_path, case, cells):
    process, rows = study(tmp_path, case, f"domain/cells={cells}")
    assert process.returncode == 0
    fine, coarse = (depth_error(Result(tmp_path / row["folder"])) for row in rows[:2])
    assert [float(row["surface_l1"]) for row in rows[:2]] == pytest.approx([fine, coarse], rel=0.02)
    assert 2 ** float(rows[0]["surface_l1_order"]) == pytest.approx(coarse / fine, rel=0.02)
    assert (rows[1]["surface_l1_order"], rows[2]["surface_l1"]) == ("", "")


def test_orders_against_the_exact_solution_for_each_combination(tmp_path):
    _, rows = study(tmp_path, CASES / "verification/ritter.prm", "Domain/Cells=100|200",
                    "Time/Integrator=ssprk3|ssprk4", ranks=2)
    assert [(row["Domain/Cells"], row["Time/Integrator"]) for row in rows] == [
        ("100", "ssprk3"), ("100", "ssprk4"), ("200", "ssprk3"), ("200", "ssprk4")]
    for row in rows[2:]:
        assert row["reference"] == "exact"
        assert float(row["surface_l1_order"]) == pytest.approx(1, abs=0.15)
        assert int(row["steps"]) == Result(tmp_path / row["folder"]).summary["steps"]


def test_failed_runs_lose_nothing_and_finished_ones_are_skipped(tmp_path):
    process, rows = study(tmp_path, SMOOTH, "Time/CFL=0.5|30|=1+1|0.4")
    assert process.returncode == 1
    assert [row["status"] for row in rows] == ["done", "failed", "refused", "done"]
    assert rows[2]["Time/CFL"] == "'=1+1" and "not a number" in rows[2]["message"]

    process, again = study(tmp_path, SMOOTH, "Time/CFL=0.3|0.4|0.5")
    assert process.returncode == 0 and process.stdout.count("done before") == 2
    assert again[2]["stepping_seconds"] == rows[0]["stepping_seconds"]


def test_each_run_gets_the_warnings_of_its_own_input(tmp_path, write):
    case = write("case.prm", "subsection Domain\nset Upper corner = 1000\nend\n"
                             "subsection Physics\nset Bed = h*(abs(x - 502) < 1)\nend\n"
                             "subsection Time\nset End = 0\nend\n")
    _, rows = study(tmp_path / "study", case, "Constants=h=3|h=0", "Domain/Cells=100|2000",
                    "Physics/Manning=0.03|30")
    assert len(rows) == 8
    for row in rows:
        warnings = " ".join(Result(tmp_path / "study" / row["folder"]).summary["warnings"])
        is_lost = (row["Constants"], row["Domain/Cells"]) == ("h=3", "100")
        assert ("thin crest" in warnings) == is_lost
        assert ("Physics/Manning is 30" in warnings) == (row["Physics/Manning"] == "30")


def test_a_changed_case_or_data_file_is_run_again(tmp_path, write):
    text = SMOOTH.read_text().replace("sin(pi*x)^2", "file: bed.csv")
    for end, bed, skipped in (("0.1", 0, 0), ("0.1", None, 1), ("0.05", None, 0), ("0.05", 1, 0)):
        if bed is not None:
            write("bed.csv", f"x,bed\n0,{bed}\n1,{bed}\n")
        process, _ = study(tmp_path / "study", write("case.prm", text.replace("0.1", end)),
                           "Domain/Cells=20")
        assert process.stdout.count("done before") == skipped


@pytest.mark.parametrize("variation, cause", [
    ("Domain/Cels=1|2", 'Did you mean "Cells"?'), ("Domain/Cells", "varies nothing"),
    ("Physics/Bed=sin(|cos(", "malformed")])
def test_a_study_that_cannot_start_is_refused(tmp_path, variation, cause):
    process, rows = study(tmp_path, SMOOTH, variation)
    assert process.returncode == 2 and cause in process.stderr and rows is None
