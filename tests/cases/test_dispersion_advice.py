"""What `tarn check` says of dispersion, against waves whose length is known."""

import re
from math import cos, pi, sqrt, tanh

import pytest

from tarn_tools.runs import as_options, call

ADD = "Add --set Physics/Equations=green-naghdi"


@pytest.fixture
def advice(write):
    def lines(settings, ranks=1):
        process = call(["check", write("case.prm", ""), *as_options(settings)], ranks)
        assert process.returncode == 0, process.stderr
        return re.search(r"^Dispersion: +(.*)\nMethod:", process.stdout, re.M | re.S)[1]
    return lines


def assert_figures(text, length, depth, way):
    said = re.search(r"about (\S+) m long in (\S+) m .* kh = (\S+), and tau = (\S+) after (\S+) m",
                     text)
    expected = [length, depth, 2 * pi * depth / length, 6 * depth ** 2 * way / length ** 3, way]
    assert [float(word) for word in said.groups()] == pytest.approx(expected, rel=0.01)


def test_oblique_waves_at_altitude_need_it(advice):
    text = advice({"Domain/Upper corner": "40, 30", "Domain/Cells": "40, 30", "Physics/Bed": 98,
                   "Initial state/Surface": "100 + 0.01*cos(2*pi*x/20)*cos(2*pi*y/15)",
                   "Time/End": 100}, ranks=2)
    assert_figures(text, 12, 2, 40)  # 1/12^2 = 1/20^2 + 1/15^2
    assert text.endswith("They need it. " + ADD)


def test_a_signal_too_short_for_the_equations_and_the_grid(advice):
    frequency = sqrt(9.81 * 5 * tanh(5))  # Airy's, for k = 5 in 1 m
    text = advice({"Domain/Upper corner": 100, "Domain/Cells": 500, "Physics/Bed": -1,
                   "Initial state/Surface": 0, "Physics/Equations": "green-naghdi",
                   "Boundaries/West": "surface: 0.1*sin(t/100)",
                   "Boundaries/East": f"incident wave: 0.001*sin({frequency}*t)",
                   "Time/End": 40 * pi / frequency})
    assert_figures(text, 2 * pi / 5, 1, sqrt(9.81) * 40 * pi / frequency)
    assert "Boundaries/East" in text and "They need it. The case has that." in text
    assert "too short even for" in text and "only 6.28 cells" in text


def test_a_long_hump_beside_a_higher_lake_does_not(advice):
    text = advice({"Domain/Upper corner": 1000, "Domain/Cells": 500, "Time/End": 50,
                   "Physics/Bed": "if(x < 900, -2, if(x < 950, 20, 10))",
                   "Initial state/Surface": "if(x < 925, 0.1*exp(-((x - 400)/30)^2), 11)"})
    # The mean square of the slope of exp(-(x/a)^2) is that of its height over a^2.
    assert_figures(text, 2 * pi * 30, 2, sqrt(9.81 * 2) * 50)
    assert text.endswith("They do not need it.")


def test_an_earthquake_may_need_it_on_a_long_way(advice, write):
    row = " ".join(str(cos(2 * pi * (i + 0.5) / 20)) for i in range(100))
    uplift = write("uplift.asc", "ncols 100\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 5000\n"
                   f"{row}\n{row}\n")
    text = advice({"Domain/Upper corner": "5e5, 1e4", "Domain/Cells": "100, 2", "Time/End": 1e4,
                   "Physics/Bed": -4000, "Initial state/Surface": 0,
                   "Physics/Earthquake": f"file: {uplift}"})
    assert_figures(text, 1e5, 4000, 5e5)  # tau = 0.048
    assert text.endswith("They may need it. " + ADD)


@pytest.mark.parametrize("flood", [
    {"Physics/Bed": "0.1*sin(x) - x/1000", "Initial state/Depth": 2},
    {"Physics/Bed": 0, "Initial state/Depth": "if(x < 10, 2, 0)"}], ids=["river", "dam break"])
def test_floods_have_no_waves(advice, flood):
    text = advice({"Domain/Upper corner": 50, "Domain/Cells": 100, "Time/End": 10, **flood})
    assert text == "no waves show in the initial surface or at the boundaries"
