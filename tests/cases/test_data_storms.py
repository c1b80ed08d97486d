"""Real tracks, and the surge of Hurricane Ike on coarse cells."""

import numpy as np
import pytest

from tarn_tools.runs import read_table
from tarn_tools.validation import storms
from tarn_tools.validation.bench import Bench


def test_the_surge_of_ike(tmp_path, data):
    bench = Bench(tmp_path, small=True, data=data)
    storms.ike(bench)
    assert bench.misses == []


@pytest.mark.parametrize("track", ["original/bal092008.dat", "original/ike.storm", "ike_track.csv"])
def test_the_wind_is_that_of_geoclaw(pose, data, track):
    record = read_table(data / "hurricane/geoclaw_Y.csv")
    row = abs(record["time"] + 4 * 3600).argmin()
    start = np.datetime64("2008-09-13T07:00") + np.timedelta64(int(record["time"][row]), "s")
    # GeoClaw records the values of a cell of 1/8 degree, whose centre is at -94.4375, 29.4375.
    final = pose({"Domain/Geometry": "sphere", "Domain/Lower corner": "-94.4875, 29.3875",
                  "Domain/Upper corner": "-94.3875, 29.4875", "Domain/Cells": "9, 9",
                  "Initial state/Depth": 0.02, "Time/Start date": start, "Time/End": 1,
                  "Physics/Storm": f"file: {data}/hurricane/{track}"}).grids()
    stress = 1000 * np.array([final["discharge_x"][4, 4], final["discharge_y"][4, 4]])
    wind = stress / np.sqrt(1.15 * 2.5e-3 * np.hypot(*stress))
    assert wind == pytest.approx([record["wind_u"][row], record["wind_v"][row]], abs=3)
