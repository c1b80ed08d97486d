"""Levees and weirs."""

import numpy as np
import pytest

from tarn_tools.validation.weirs import share_of_the_law, tank

METHODS = pytest.mark.parametrize("method", ["hweno", "muscl"])
LEVEES = "Structures/Levees"
SQUARE = {"Domain/Upper corner": "100, 100", "Domain/Cells": "24, 24"}
OBLIQUE = "a: 20.1, 0, 80.1, 100, crest="
WEST = "x < 20.1 + 0.6*y"
CHANNEL = {"Domain/Upper corner": 200, "Domain/Cells": 40}


def is_west(cells):
    return cells["x"] < 20.1 + 0.6 * cells["y"]


@pytest.mark.parametrize("method, angle", [("hweno", 30), ("muscl", 0), ("muscl", 45)])
def test_free_flow_follows_the_law(pose, method, angle):
    result = pose({**tank(angle, 20), "Scheme/Method": method})
    assert share_of_the_law(result, angle) == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("method, precision", [("hweno", "single"), ("hweno", "double"),
                                               ("muscl", "double")])
def test_two_lakes_rest_with_one_at_the_crest(pose, method, precision):
    final = pose({**SQUARE, "Physics/Bed": "y/35 + 0.3*sin(x/7)", LEVEES: OBLIQUE + "2.3",
                  "Initial state/Surface": f"{WEST} ? 2.3 : 1.7", "Time/End": 30,
                  "Scheme/Method": method, "Scheme/Precision": precision}).table()
    assert (final["depth"] == 0).any() and (final["depth"][~is_west(final)] > 1).any()
    assert not final["discharge_x"].any() and not final["discharge_y"].any()


@METHODS
def test_nothing_passes_below_the_crest_while_the_mesh_changes(pose, method):
    result = pose({"Domain/Upper corner": "300, 100", "Domain/Cells": "72, 24",
                   "Domain/Lower corner": "-200, 0", LEVEES: OBLIQUE + "3",
                   "Initial state/Surface": f"{WEST} ? 1 + exp(-((x + 150)/25)^2) : 0",
                   "Refinement/Levels": 1, "Refinement/Tolerance": 0.02, "Time/End": 70,
                   "Scheme/Method": method})
    final = result.table()
    assert set(final["level"]) == {0, 1}
    assert final["depth"][is_west(final) & (final["x"] > 20)].max() > 1.1
    assert not final["depth"][~is_west(final)].any()


@METHODS
def test_drowned_flow_follows_villemonte(pose, method):
    flow = 1.5 * (1 - 0.8**1.5)**0.385
    final = pose({**CHANNEL, "Physics/Bed": -3, LEVEES: "a: 100, crest=0, coefficient=1.5",
                  "Initial state/Surface": 0.8, "Boundaries/West": f"discharge: {flow}",
                  "Boundaries/East": "surface: 0.8", "Time/End": 4000,
                  "Scheme/Method": method}).table()
    assert final["surface"][19] - final["surface"][20] == pytest.approx(0.2, rel=0.03)


@METHODS
def test_levels_meet_without_ringing(pose, method):
    case = {"Domain/Upper corner": 20, "Domain/Cells": 4, "Physics/Bed": -3, "Time/End": 120,
            "Initial state/Surface": "x < 10 ? 1 : 0", "Scheme/Method": method}
    result = pose({**case, LEVEES: "a: 10, crest=0"})
    assert result.table()["surface"] == pytest.approx(0.5, abs=1e-4)
    assert result.summary["steps"] <= pose(case).summary["steps"]


@METHODS
def test_a_low_crest_does_not_dam_a_river(pose, method):
    # A sudden widening from 3.7 to 4 m loses 0.3 mm of head, by Borda and Carnot.
    final = pose({**CHANNEL, LEVEES: "a: 100, crest=0.3", "Initial state/Surface": 4,
                  "Initial state/Discharge x": 4, "Boundaries/West": "discharge: 4",
                  "Boundaries/East": "surface: 4", "Time/End": 300,
                  "Scheme/Method": method}).table()
    assert final["surface"] == pytest.approx(4, abs=1e-3)


@METHODS
def test_a_breach_wakes_still_water_alike_on_any_ranks(pose, method):
    case = {**SQUARE, "Initial state/Surface": f"{WEST} ? 1 : 0", "Scheme/Method": method,
            LEVEES: OBLIQUE + "2 - (abs(y - 50) < 10)*max(t - 10, 0)/4", "Time/End": 30}
    assert not pose({**case, "Time/End": 13.9}).table()["discharge_x"].any()
    result = pose(case)
    final = result.table()
    # Ritter's dam break passes 0.93 m^2/s, here over 23 m and for 12 to 16 s.
    assert 230 < final["depth"][~is_west(final)].sum() * (100 / 24)**2 < 500
    assert result.summary["volume_final"] == pytest.approx(result.summary["volume_initial"], 1e-13)
    assert np.array_equal(pose(case, ranks=3).table()["depth"], final["depth"])


def test_a_raster_gives_its_own_ridge(pose, write):
    x, y = np.meshgrid(np.arange(60), np.arange(60)[::-1])
    rows = "\n".join(" ".join(map(str, row)) for row in 3 * (x == y))
    bed = write("dem.asc", f"ncols 60\nnrows 60\nxllcorner 0\nyllcorner 0\ncellsize 1\n{rows}\n")
    case = {"Physics/Bed": f"file: {bed}", "Domain/Cells": "12, 12", "Time/End": 20,
            LEVEES: f"a: 0, 2, 58, 60, crest=file: {bed}"}
    for level in (2.99, 3.1):
        result = pose({**case, "Initial state/Surface": f"y > x + 2 ? {level} : -1"})
        final = result.table()
        assert final["depth"][final["y"] < final["x"] + 2].any() == (level > 3)
        assert not any("thin crest" in warning for warning in result.summary["warnings"])


def test_a_weir_on_the_sphere_has_its_true_length(pose):
    metres = 6371000 * np.pi / 180 * 1e-3
    final = pose({"Domain/Geometry": "sphere", "Domain/Lower corner": "0, 60",
                  "Domain/Upper corner": "0.002, 60.001", "Domain/Cells": "20, 20",
                  "Physics/Bed": -20, LEVEES: "a: 0.0005, 60, 0.0015, 60.001, crest=0",
                  "Initial state/Surface": "x < 0.00051 + (y - 60) ? 0.5 : -20",
                  "Scheme/Method": "muscl", "Time/End": 100}).table()
    head = final["surface"][final["surface"] > -10].mean()
    length = metres * np.hypot(1, 0.5)
    assert metres**2 * (head**-0.5 - 0.5**-0.5) / (length * 100) == pytest.approx(1.7, rel=0.04)


@pytest.mark.parametrize("settings, words", [
    ({LEVEES: OBLIQUE + "2", "Physics/Bed": 10}, '"a" has its crest under the ground'),
    ({LEVEES: OBLIQUE + "sqrt(50 - y)"}, '"a" has no crest at'),
    ({LEVEES: "a: 0, 50, 100, 50"}, '"a" has no crest.'),
    ({LEVEES: "a: 200, 0, 200, 100, crest=1"}, "outside the domain"),
    ({LEVEES: OBLIQUE + "1, coefficient=3.1"}, "feet"),
    ({LEVEES: OBLIQUE + "1", "Scheme/Method": "hweno classic"}, "classic methods")])
def test_refusals(refusal, settings, words):
    assert words in refusal({**SQUARE, **settings})


def test_the_series_holds_what_has_passed(pose):
    result = pose({**tank(30, 20), "Scheme/Method": "muscl", "Refinement/Levels": 1,
                   "Time/End": 10}, ranks=2)
    final = result.table()
    is_east = final["x"] > 0.01 + np.tan(np.radians(30)) * final["y"]
    gained = (final["depth"] * (5 / 2**final["level"])**2)[is_east].sum()
    assert gained > 500
    assert result.table("structures")["weir.volume"][-1] == pytest.approx(gained, rel=1e-9)
