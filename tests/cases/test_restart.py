"""A run that starts from the solution.nc of another."""

import numpy as np
import pytest

BOWL = {"Domain/Upper corner": "80, 60", "Domain/Cells": "16, 12",
        "Physics/Bed": "((x - 41)^2 + 2*(y - 29)^2)/500"}
LEVELS = {"Refinement/Levels": 1, "Refinement/Least level": "x > 45"}


@pytest.fixture
def first(pose):
    def run_first(settings):
        result = pose({"Output/Formats": "netcdf, csv", **settings})
        return result, f"file: {result.folder / 'solution.nc'}, layer="
    return run_first


def test_the_last_snapshot_or_a_chosen_one(first, pose, refusal):
    basin = {**BOWL, "Physics/Bed": "-0.01*x - 0.02*y"}
    _, file = first({**basin, "Initial state/Surface": 1, "Physics/Rain": 1e-3, "Time/End": 10,
                     "Output/Interval": 5, "Time/Start date": "2020-06-01"})
    for option, level in (("", 1.01), (", time=5", 1.005)):
        start = pose({**basin, "Initial state/Depth": f"{file}depth{option}"}).table()
        assert start["surface"] == pytest.approx(level, abs=1e-9)
    assert "time=5" in refusal({**basin, "Initial state/Depth": f"{file}depth, time=6"})


@pytest.mark.parametrize("before, after", [
    ({}, {"Domain/Cells": "37, 29"}), ({"Domain/Cells": "37, 29"}, {}), ({}, LEVELS), (LEVELS, {})])
def test_a_lake_stays_level_and_its_shore_dry(first, pose, before, after):
    _, file = first({**BOWL, **before, "Initial state/Surface": 1, "Time/End": 1})
    for key in ("Surface", "Depth"):
        final = pose({**BOWL, **after, f"Initial state/{key}": file + key.lower(),
                      "Time/End": 1}).table()
        assert final["depth"] == pytest.approx(np.maximum(0, 1 - final["bed"]), abs=1e-12)
        assert abs(final["discharge_x"]).max() < 1e-12


def test_a_sheet_on_rough_ground_keeps_its_depth(first, pose):
    hill = {**BOWL, "Physics/Bed": "0.1*x + 0.05*y + 0.1*sin(x)"}
    _, file = first({**hill, "Initial state/Depth": 0.002})
    start = pose({**hill, "Domain/Cells": "32, 24", "Initial state/Surface": file + "surface"})
    assert start.grids()["depth"][1:-1, 1:-1] == pytest.approx(0.002)


def test_a_film_fills_no_hollow(first, pose):
    gully = {**BOWL, "Physics/Bed": "0.1*abs(x - 41)"}
    _, file = first({**gully, "Initial state/Depth": "1e-5*(abs(x - 42.5) < 1)"})
    start = pose({**gully, "Domain/Cells": "80, 12", "Initial state/Surface": file + "surface"})
    assert 0 < start.table()["depth"].max() < 1.01e-5


def test_the_flow_and_the_bed_carry_over(first, pose):
    result, file = first({**BOWL, "Initial state/Surface": 1, "Initial state/Velocity x": 0.3,
                          "Initial state/Velocity y": -0.1})
    state = {f"Initial state/{key}": file + key.lower().replace(" ", "_")
             for key in ("Surface", "Discharge x", "Discharge y")}
    same = pose({"Physics/Bed": file + "bed", **state}).table()
    for name in ("x", "depth", "discharge_x", "discharge_y"):
        assert same[name] == pytest.approx(result.table()[name], abs=1e-13)
    finer = pose({**BOWL, "Domain/Cells": "37, 29", **state}).table()
    depth = np.maximum(0, 1 - finer["bed"])
    assert finer["discharge_x"] == pytest.approx(0.3 * depth, abs=1e-6)
    assert finer["discharge_y"] == pytest.approx(-0.1 * depth, abs=1e-6)


@pytest.mark.parametrize("place, cells", [
    ({"Domain/Upper corner": 80, "Domain/Cells": 16, "Physics/Bed": "(x - 41)^2/500"}, 50),
    ({"Domain/Geometry": "sphere", "Domain/Lower corner": "170, 0", "Domain/Cells": "16, 8",
      "Domain/Upper corner": "190, 10", "Physics/Bed": "(x - 181)^2/30"}, "50, 11")])
def test_in_1d_and_on_the_sphere(first, pose, place, cells):
    _, file = first({**place, "Initial state/Surface": 1, "Time/End": 1, "Output/Interval": 0.5})
    start = pose({**place, "Domain/Cells": cells, "Initial state/Depth": file + "depth"}).table()
    assert start["depth"] == pytest.approx(np.maximum(0, 1 - start["bed"]), abs=1e-12)
