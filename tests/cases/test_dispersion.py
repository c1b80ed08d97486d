"""The equations of Green and Naghdi, against Airy's theory and Serre's solitary wave."""

import numpy as np
import pytest

from tarn_tools.runs import as_options, call

SEA = {"Physics/Equations": "green-naghdi", "Physics/Gravity": 1, "Physics/Bed": -1,
       "Initial state/Surface": 0}


def airy(kh):
    return np.sqrt(kh * np.tanh(kh))


def period_of(gauges):
    time, surface = gauges["time"], gauges["g.surface"]
    i = np.nonzero(surface[:-1] * surface[1:] < 0)[0]
    return 2 * np.diff(time[i] - surface[i] * np.diff(time)[i] / np.diff(surface)[i]).mean()


@pytest.mark.parametrize("kh, is_oblique, more", [
    (0.5, True, {}), (1, False, {"Scheme/Precision": "single"}), (2, False, {}), (2, True, {}),
    (2, True, {"Scheme/Method": "muscl", "Domain/Cells": "48, 48"})])
def test_standing_waves_have_airys_period(pose, kh, is_oblique, more):
    k, cells = (kh / 2 ** 0.5, 17) if is_oblique else (kh, 12)
    gauges = pose({
        **SEA, "Domain/Upper corner": f"{2 * np.pi / k}, {2 * np.pi / k}",
        "Domain/Cells": f"{cells}, {cells}", "Time/End": 25 / airy(kh), "Output/Gauges": "g: 0, 0",
        **more,
        "Initial state/Surface": f"1e-4*cos({k}*x)*cos({k * is_oblique}*y)"}).table("gauges")
    assert period_of(gauges) == pytest.approx(2 * np.pi / airy(kh), rel=0.01)


def test_a_zonal_wave_on_the_sphere_has_it_too(pose):
    radius = 1e4
    length = 2 * np.pi / (radius * np.cos(np.radians(60))) * 180 / np.pi
    gauges = pose({
        **SEA, "Domain/Geometry": "sphere", "Domain/Radius": radius, "Physics/Coriolis": 0,
        "Domain/Lower corner": "0, 59.99", "Domain/Upper corner": f"{length}, 60.01",
        "Domain/Cells": "16, 6", "Initial state/Surface": f"1e-4*cos(2*pi*x/{length})",
        "Output/Gauges": "g: 0, 60", "Time/End": 30}).table("gauges")
    assert period_of(gauges) == pytest.approx(2 * np.pi / airy(1), rel=0.01)


@pytest.mark.parametrize("more", [
    {}, {"Domain/Cells": 150, "Refinement/Levels": 2, "Refinement/Tolerance": 0.0005},
    {"Domain/Cells": 300, "Refinement/Levels": 2, "Refinement/Least level": "2*(abs(x-50) < 20)"}])
def test_a_solitary_wave_keeps_its_shape(run, more):
    final = run("verification/solitary_wave.prm", {**more, "Output/Formats": "csv"}).table()
    exact = 0.2 / np.cosh(np.sqrt(0.125) * (final["x"] - 100)) ** 2
    assert final["surface"].max() == pytest.approx(0.2, rel=0.04)
    assert abs(final["surface"] - exact).max() < 0.015


@pytest.mark.parametrize("kind, kh", [("incident wave", 1), ("incident wave", 2), ("surface", 1)])
def test_a_side_sends_the_height_asked_for_and_a_layer_takes_it(pose, kind, kh):
    length, period = 2 * np.pi / kh, 2 * np.pi / airy(kh)
    gauges = pose({
        **SEA, "Domain/Upper corner": 6 * length, "Domain/Cells": 120, "Time/End": 40 * period,
        "Boundaries/West": f"{kind}: 1e-3*sin({airy(kh)}*t)*tanh(t/{3 * period})",
        "Boundaries/East": f"absorbing: {2 * length}",
        "Output/Gauges": "; ".join(f"g{n}: {length * (2 + n / 16)}" for n in range(8))}
    ).table("gauges")
    late = gauges["time"] > 38 * period
    heights = np.array([np.ptp(gauges[f"g{n}.surface"][late]) / 2e-3 for n in range(8)])
    assert heights.mean() == pytest.approx(1, abs=0.04)
    assert np.ptp(heights) / 2 < 0.02


def test_a_rising_bed_lifts_a_short_wave_less(pose):
    """The surface takes 1/cosh(kh) of a quick uplift (Kajiura 1963)."""
    final = pose({
        **SEA, "Domain/Upper corner": 2 * np.pi, "Domain/Cells": 64, "Time/End": 4,
        "Physics/Bed": "-1 + 1e-3*cos(x)*sin(pi/2*min(t, 1))^2"}).table()
    time = np.linspace(0, 1, 1001)
    swing = np.trapz(np.pi / 2 * np.sin(np.pi * time) * np.cos(airy(1) * (4 - time)), time)
    assert final["surface"][0] == pytest.approx(1e-3 * swing / np.cosh(1), rel=0.03)


ISLAND = {**SEA, "Domain/Upper corner": "24, 16", "Domain/Cells": "32, 24", "Time/End": 10,
          "Physics/Bed": "-1 + 1.4*exp(-((x - 15)^2 + (y - 8)^2)/9)", "Refinement/Levels": 1,
          "Boundaries/North": "open", "Structures/Levees": "pier: 20, 0, 20, 5, crest=0.1"}


def test_still_water_stays_still(pose):
    final = pose({**ISLAND, "Refinement/Least level": "x < 2*t", "Time/End": 8}).table()
    assert not final["discharge_x"].any() and not final["discharge_y"].any()


@pytest.mark.parametrize("method", ["hweno", "muscl"])
def test_a_wave_on_an_island_has_the_same_bits_on_any_ranks_and_resumed(pose, write, method):
    case = {**ISLAND, "Scheme/Method": method, "Refinement/Tolerance": 0.01, "Output/Times": 5,
            "Boundaries/West": "incident wave: 0.3*sech(0.45*(t - 4))^2", "Output/Formats": "csv",
            "Checkpoint/Interval": 100}
    whole, broken = pose(case), pose({**case, "Time/End": 5}, ranks=3)
    summary = whole.summary
    assert summary["min_depth"] >= 0 and summary["volume_final"] == pytest.approx(
        summary["volume_initial"] + summary["volume_added"], rel=1e-12)
    call([write("posed.prm", ""), "--resume", "--threads", 2, "--output", broken.folder,
          *as_options(case)])
    assert (broken.folder / "final.csv").read_bytes() == (whole.folder / "final.csv").read_bytes()


def test_a_strong_bore_breaks_and_a_weak_one_ripples(pose):
    def surface(upstream):
        final = pose({**SEA, "Domain/Lower corner": -80, "Domain/Upper corner": 80, "Time/End": 40,
                      "Domain/Cells": 800, "Initial state/Surface": f"{upstream}*(x < 0)"}).table()
        return final["surface"][final["x"] > 10]

    # Stoker's solution puts 0.0976 and 1.207 behind the bores.
    assert surface(0.2).max() > 1.4 * 0.0976
    assert surface(3).max() == pytest.approx(1.207, rel=0.05)
