import os
import re
import subprocess
import sys

import pytest

from tarn_tools.reference import PAGE, parameter_reference
from tarn_tools.runs import CASES, EXECUTABLE, ROOT, Result, call, read_rows


def test_the_parameter_reference_is_current():
    assert "| `Gravity` | `9.81` | In m/s^2. |" in parameter_reference()
    assert PAGE.read_text() == parameter_reference(), "run contrib/update-reference"


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("doc/*.md")]:
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / (target or page.name)
            assert linked.exists(), (page, target)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", linked.read_text().lower())
                assert anchor in [heading.replace(" ", "-") for heading in headings], (page, anchor)


def test_the_tutorial_makes_its_flood_map(write):
    blocks = re.findall(r"(?s)```\n(subsection.*?)```", (ROOT / "doc/tutorial.md").read_text())
    grid = write("valley.asc", subprocess.check_output(
        ["awk", "-f", CASES / "quickstart/valley.awk"], text=True))
    subprocess.run(["gdal_translate", "-q", grid, grid.with_name("terrain.tif")], check=True)
    write("river.csv", "time (min),flow\n0,0\n5,600\n30,100\n")
    case = write("river.prm", "".join(blocks))
    process = call([case, "--set", "Domain/Cells=75, 38", "--threads", 1])
    assert process.returncode == 0 and process.stdout.rstrip().endswith("report.html")
    result = Result(case.parent / "output")
    assert all((result.folder / f"{name}max_depth.tif").exists() for name in ("", "bridge_"))
    assert result.table("sections")["inlet.volume"][-1] == pytest.approx(615000, rel=1e-6)


def test_the_catchment_keeps_its_rain_in_every_scenario(write, tmp_path):
    page = (ROOT / "doc/catchment.md").read_text()
    subprocess.run([sys.executable, CASES / "catchment/make_inputs.py"], cwd=tmp_path, check=True)
    roughness, scenarios = re.findall(r"(?s)```csv\n(.*?)```", page)
    write("roughness.csv", roughness)
    blocks = re.findall(r"(?s)```\n((?:set|subsection) .*?)```", page)
    case = write("catchment.prm", "".join(blocks))
    process = call(["study", case, "--table", write("scenarios.csv", scenarios),
                    "--set", "Domain/Cells=40, 24", "--threads", 1])
    assert (process.returncode, process.stderr) == (0, "")
    rows = read_rows(tmp_path / "output/study.csv")
    results = [Result(tmp_path / "output" / row["folder"]) for row in rows]
    rain = [result.summary["volume_final"] + result.table("sections")["outlet.volume"][-1]
            for result in results]
    assert rain == pytest.approx([storm * 0.04 * 2000 * 1200 for storm in (0.4, 1, 1, 2)], rel=1e-6)
    ponds = [float(row["pond.peak"]) for row in rows]
    assert ponds == sorted(ponds) and ponds[0] < 53.5 < ponds[-1]
    # Below the crest, only the runoff of the hillsides crosses the line.
    assert [result.table("structures")["road.volume"][-1] > 0.02 * volume
            for result, volume in zip(results, rain)] == [pond > 53.5 for pond in ponds]
    assert (tmp_path / "output/study_flood_share.tif").exists()


def test_the_benchmark_runs():
    printed = subprocess.check_output(
        [ROOT / "contrib/benchmark", "--small", "--repeats=1", "--only", "memory", "set_up"],
        env={**os.environ, "TARN_EXECUTABLE": str(EXECUTABLE)}, text=True)
    assert "| 250,000 |" in printed and "| a GeoTIFF |" in printed
