"""Culverts against hand calculations with the equations of HDS-5, and pumps."""

import math

import numpy as np
import pytest

from tarn_tools.runs import as_options, call

G = 9.81


def root(rising, low, high):
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return low


def section(width, height):
    """The area and the hydraulic radius of a full barrel. A round one has no width."""
    if width is None:
        return math.pi * height ** 2 / 4, height / 4
    return width * height, width * height / (2 * (width + height))


def critical(flow, width, height):
    """The critical depth and its specific head."""
    if width is not None:
        depth = (flow ** 2 / (G * width ** 2)) ** (1 / 3)
        return depth, 1.5 * depth

    def area(angle):
        return height ** 2 / 8 * (angle - math.sin(angle))
    angle = root(lambda a: G * area(a) ** 3 - flow ** 2 * height * math.sin(a / 2), 1e-3, 6.28)
    depth = height / 2 * (1 - math.cos(angle / 2))
    return depth, depth + (flow / area(angle)) ** 2 / (2 * G)


def full_loss(flow, width, height, length, manning=0.013, entrance=0.5):
    area, radius = section(width, height)
    return (1 + entrance + 19.63 * manning ** 2 * length / radius ** 1.33) * (
        flow / area) ** 2 / (2 * G)


def inlet_headwater(flow, width, height, slope, constants):
    """Equations A.1 and A.3, with a straight line between them."""
    k, m, c, y, slope_factor = constants
    unit = section(width, height)[0] * math.sqrt(height) / 1.811

    def unsubmerged(x):
        return critical(x * unit, width, height)[1] / height + k * x ** m
    x = flow / unit
    ratio = (unsubmerged(x) if x <= 3.5 else c * x ** 2 + y if x >= 4 else
             np.interp(x, [3.5, 4], [unsubmerged(3.5), 16 * c + y]))
    return height * (ratio + slope_factor * slope)


SQUARE_EDGE, PROJECTING = (0.0098, 2, 0.0398, 0.67, -0.5), (0.034, 1.5, 0.0553, 0.54, -0.5)
MITRED, BOX = (0.021, 1.33, 0.0463, 0.75, 0.7), (0.061, 0.75, 0.04, 0.8, -0.5)


def size(width, height):
    return f"diameter={height}" if width is None else f"width={width}, height={height}"


def side_volume(result, side, cell_area, name="depth"):
    final = result.table()
    amount = final["depth"] * (1 if name == "depth" else final[name])
    return amount[side(final["x"])].sum() * cell_area


def require_conserved(result, tolerance=1e-12):
    summary = result.summary
    assert summary["volume_final"] == pytest.approx(summary["volume_initial"], rel=tolerance)
    assert abs(summary["volume_added"]) < tolerance * summary["volume_initial"]


def test_each_regime_follows_hds5(pose):
    """Pairs of vast basins, whose levels stay, each with a culvert of 20 m."""
    regimes = []  # the options, the headwater, the tailwater and the flow
    for width, height, entrance, constants in (
            (None, 1.2, 0.5, SQUARE_EDGE), (None, 0.9, 0.9, PROJECTING), (None, 1, 0.7, MITRED),
            (2, 1, 0.5, BOX)):
        for intensity in (1, 3, 3.75, 6):
            flow = intensity * section(width, height)[0] * math.sqrt(height) / 1.811
            regimes.append((f"{size(width, height)}, entrance={entrance}, inlet=1, outlet=0.2",
                            1 + inlet_headwater(flow, width, height, 0.04, constants), 0.1, flow))
        rough = f"{size(width, height)}, entrance={entrance}, manning=0.04"
        flow = 1.5 * section(width, height)[0]
        loss = full_loss(flow, width, height, 20, 0.04, entrance)
        regimes += [
            (rough, 2 + loss, 2, flow), (rough, 2, 2 + loss, -flow),
            (rough + ", flap=true", 2 + loss, 2, flow), (rough + ", flap=true", 2, 2 + loss, 0),
            (rough, (critical(flow, width, height)[0] + height) / 2 + loss, 0.1, flow),
            (rough, 2, 2, 0), (rough + ", outlet=2.1", 2, 1, 0)]
    # Each pair has a row of cells, with a solid one between it and the next.
    levels = "".join(f"y < {200 * n + 100} ? (x < 200 ? {up!r} : {down!r}) : "
                     for n, (_, up, down, _) in enumerate(regimes)) + "0"
    result = pose({
        "Domain/Upper corner": f"400, {200 * len(regimes)}", "Time/End": 0.5,
        "Domain/Cells": f"40, {2 * len(regimes)}", "Initial state/Surface": levels,
        "Physics/Bed": "abs(x - 200) < 10 || sin(pi*y/100) < 0 ? 9 : 0",
        "Structures/Culverts": "; ".join(
            f"c{n}: 190, {200 * n + 50}, 210, {200 * n + 50}, {regime[0]}"
            for n, regime in enumerate(regimes))})
    passed = result.grids()["depth"][::2, 21:].sum(axis=1) - [19 * r[2] for r in regimes]
    assert passed * 1000 / 0.5 == pytest.approx([r[3] for r in regimes], rel=0.01, abs=1e-9)
    require_conserved(result)


def reservoirs(cell, up, down, culvert, **more):
    """Two basins of 20 x 40 m, which their far sides hold at these levels."""
    return {
        "Domain/Upper corner": "60, 40", "Domain/Cells": f"{int(60 / cell)}, {int(40 / cell)}",
        "Physics/Bed": "abs(x - 30) < 10 ? 9 : 0", "Physics/Manning": 0.03, "Time/End": 60,
        "Initial state/Surface": f"x < 30 ? {up} : {down}", "Scheme/Method": "muscl",
        "Boundaries/West": f"surface: {up}", "Boundaries/East": f"surface: {down}",
        "Structures/Culverts": f"road: 20, 20, 40, 20, {culvert}", **more}


def late_flow(result):
    series = result.table("structures")
    time, volume = series["time"], series["road.volume"]
    return (volume[-1] - np.interp(time[-1] / 2, time, volume)) / (time[-1] / 2)


@pytest.mark.parametrize("cell, method", [(5, "hweno"), (5, "muscl"), (0.5, "muscl")])
def test_a_steady_flow_is_the_law_on_any_grid(pose, cell, method):
    more = {"Scheme/Method": method}
    full = reservoirs(cell, 2.5 + full_loss(12, 3, 2, 20), 2.5, size(3, 2), **more)
    assert late_flow(pose(full)) == pytest.approx(12, rel=0.05)
    headwater = 1 + inlet_headwater(2, None, 1.2, 0.04, SQUARE_EDGE)
    steep = reservoirs(cell, headwater, 0.5, "diameter=1.2, inlet=1, outlet=0.2", **more)
    assert late_flow(pose(steep)) == pytest.approx(2, rel=0.05)


TANKS = {"Domain/Upper corner": "50, 20", "Domain/Cells": "25, 10", "Scheme/Method": "muscl",
         "Physics/Bed": "abs(x - 25) < 5 ? 9 : 0"}


def barrels(count, options):
    return "; ".join(f"c{n}: 20, 10, 30, 10, {options}" for n in range(count))


def test_levels_meet_without_ringing_or_shorter_steps(pose):
    case = {**TANKS, "Initial state/Surface": "x < 25 ? 2.1 : 1.9", "Time/End": 400,
            "Physics/Manning": 0.03}
    result = pose({**case, "Structures/Culverts": barrels(4, "diameter=1")})
    final, series = result.table(), result.table("structures")
    assert final["surface"][final["depth"] > 0] == pytest.approx(2, abs=1e-3)
    # Each takes a quarter of 0.1 m over 400 m^2. The flow turns with the tanks' own seiches,
    # which die away, but never from one step to the next and back.
    assert series["c0.volume"][-1] == pytest.approx(10, rel=1e-3)
    flow = series["c0.flow"]
    turns = np.flatnonzero(np.diff(np.sign(flow[abs(flow) > 1e-4])))
    assert (np.diff(turns) > 1).all() and abs(flow[-100:]).max() < 0.01
    assert result.summary["steps"] <= 1.01 * pose(case).summary["steps"]
    require_conserved(result)


@pytest.mark.parametrize("method, precision, tolerance", [
    ("muscl", "single", 1e-5), ("hweno", "double", 1e-12)])
def test_shared_ends_take_no_more_than_there_is(pose, method, precision, tolerance):
    result = pose({
        **TANKS, "Initial state/Depth": "x < 20 ? 0.05 : 0", "Time/End": 100,
        "Scheme/Method": method, "Scheme/Precision": precision, "Tracer/Initial": "y/10",
        "Structures/Culverts": barrels(3, "width=5, height=2"),
        "Structures/Pumps": "a: 19, 10, 40, 5, flow=50; b: 19, 10, 40, 15, flow=50"})
    assert result.summary["min_depth"] >= 0
    assert side_volume(result, lambda x: x > 25, 4) > 5
    assert side_volume(result, np.isfinite, 4, "tracer") == pytest.approx(20, rel=10 * tolerance)
    require_conserved(result, tolerance)


def test_a_pump_switches_at_its_levels_and_resumes(pose, write):
    """Rain raises a polder of 20 m^2 by 1 mm/s, and the pump lowers it by 2 mm/s."""
    case = {"Domain/Upper corner": 50, "Domain/Cells": 25, "Physics/Bed": "abs(x - 25) < 5 ? 9 : 0",
            "Initial state/Surface": 1, "Physics/Rain": "x < 20 ? 0.001 : 0", "Time/End": 450,
            "Structures/Pumps": "polder: 10, 40, flow=0.04, on=1.2, off=1.05",
            "Output/Interval": 250, "Checkpoint/Interval": 1000, "Output/Formats": "csv"}
    whole = pose(case)
    series = whole.table("structures")
    running = series["time"][series["polder.flow"] > 0.02]
    assert [running[0], running[-1]] == pytest.approx([200, 350], abs=8)
    assert series["polder.volume"][-1] == pytest.approx(0.04 * (running[-1] - running[0]), rel=0.01)
    broken = pose({**case, "Time/End": 250})
    process = call([write("posed.prm", ""), "--resume", "--output", broken.folder,
                    *as_options(case)])
    assert "checkpoint at t = 250 s" in process.stdout, process.stderr
    assert (broken.folder / "final.csv").read_bytes() == (whole.folder / "final.csv").read_bytes()


def test_ends_on_moving_levels_give_the_same_bits_on_any_ranks(pose):
    case = {
        "Domain/Upper corner": "128, 32", "Domain/Cells": "64, 16", "Scheme/Method": "muscl",
        "Physics/Bed": "abs(x - 64) < 4 ? 9 : 0", "Initial state/Surface": "x < 64 ? 2 : 0",
        "Refinement/Levels": 2, "Refinement/Least level": "2*(abs(x - 40 - 5*t) < 6 && y < 14)",
        "Tracer/Initial": "x < 64 ? 3 : 0", "Time/End": 8,
        "Structures/Culverts": "road: 60, 8, 68, 8, diameter=1, inlet=0.5, outlet=0.2",
        "Structures/Pumps": "lift: 45, 6, 120, 28, flow=1"}
    one, three = pose(case), pose(case, ranks=3)
    for name in ("final.csv", "structures.csv"):
        assert (one.folder / name).read_bytes() == (three.folder / name).read_bytes()
    require_conserved(one)
    series, final = one.table("structures"), one.table()
    flow = root(lambda q: inlet_headwater(q, None, 1, 0.3 / 8, SQUARE_EDGE) - 1.5, 0.1, 5)
    assert series["lift.volume"][-1] == pytest.approx(8, rel=1e-9)
    assert series["road.volume"][-1] == pytest.approx(8 * flow, rel=0.05)
    assert final["tracer"][final["depth"] > 1e-3] == pytest.approx(3, rel=1e-9)


def test_a_barrel_on_the_sphere_has_its_true_length(pose):
    length = 6371000 * math.radians(0.002) * math.cos(math.radians(60))
    result = pose({
        "Domain/Geometry": "sphere", "Domain/Lower corner": "10, 59.995", "Time/End": 20,
        "Domain/Upper corner": "10.02, 60.005", "Domain/Cells": "20, 20",
        "Physics/Bed": "abs(x - 10.01) < 0.001 ? 9 : 0",
        "Initial state/Surface": f"x < 10.01 ? {2 + full_loss(1, None, 1, length, 0.024)} : 2",
        "Structures/Culverts": "road: 10.009, 60, 10.011, 60, diameter=1, manning=0.024"})
    assert late_flow(result) == pytest.approx(1, rel=0.01)
    require_conserved(result)


def test_a_mouth_stops_at_a_ridge(pose):
    result = pose({
        **TANKS, "Physics/Bed": "abs(x - 25) < 5 || abs(y - 11) < 1 ? 9 : 0", "Time/End": 20,
        "Initial state/Surface": "x < 25 ? 1 : 0",
        "Structures/Culverts": "road: 20, 9, 30, 9, diameter=1"})
    depth = result.grids()["depth"]
    assert (depth[6:, :10] == 1).all() and (depth[6:, 15:] == 0).all()
    assert depth[:5, 15:].sum() * 4 > 10


@pytest.mark.parametrize("key, item, cause", [
    ("Culverts", "20, 10, 30, 10, diameter=1, width=1", "both a diameter and a width"),
    ("Culverts", "20, 10, 30, 10, width=1", "no height"),
    ("Culverts", "20, 10, 30, 10, diameter=900", "diameter=900"),
    ("Culverts", "20, 10, 30, 10, diameter=1, flap=maybe", "true or false"),
    ("Culverts", "20, 10, 60, 10, diameter=1", "outside the domain"),
    ("Culverts", "20, 10, 25, 10, diameter=1", "on a solid cell"),
    ("Pumps", "20, 10, 30, 10, flow=-1", "flow=-1"),
    ("Pumps", "20, 10, 30, 10, flow=1, on=1, off=2", "on=1 below off=2")])
def test_bad_input_names_the_structure(refusal, write, key, item, cause):
    bed = write("bed.asc", "ncols 5\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n"
                "NODATA_value -9\n" + "0 0 -9 0 0\n" * 2)
    message = refusal({"Physics/Bed": f"file: {bed}", "Initial state/Surface": 1,
                       f"Structures/{key}": f"mill: {item}"})
    assert "mill" in message and cause in message and key in message
