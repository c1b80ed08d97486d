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


@pytest.mark.parametrize("track, hour", [("original/bal092008.dat", -6), ("original/ike.storm", 3),
                                         ("ike_track.csv", -2)])
def test_the_wind_at_a_gauge_is_that_of_geoclaw(pose, data, track, hour):
    record = read_table(data / "hurricane/geoclaw_X.csv")
    row = abs(record["time"] - 3600 * hour).argmin()
    start = np.datetime64("2008-09-13T07:00") + np.timedelta64(int(record["time"][row]), "s")
    final = pose({"Domain/Geometry": "sphere", "Domain/Lower corner": "-94.76, 29.23",
                  "Domain/Upper corner": "-94.66, 29.33", "Domain/Cells": "9, 9",
                  "Initial state/Depth": 0.02, "Time/Start date": start, "Time/End": 1,
                  "Physics/Storm": f"file: {data}/hurricane/{track}"}).grids()
    stress = 1000 * np.array([final["discharge_x"][4, 4], final["discharge_y"][4, 4]])
    wind = stress / np.sqrt(1.15 * 2.5e-3 * np.hypot(*stress))
    # GeoClaw records it on cells of 14 km or more, in which it changes by some m/s.
    assert np.hypot(*(wind - [record["wind_u"][row], record["wind_v"][row]])) < 5
