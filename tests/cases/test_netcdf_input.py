"""NetCDF rasters as other programs than GDAL write them."""

import netCDF4
import numpy as np
import pytest

from tarn_tools.runs import Result, call

X, Y = np.arange(4) + 0.5, np.arange(3) + 0.5
DEGREES = {"names": ("lon", "lat"), "units": ("degrees_east", "degrees_north")}


@pytest.fixture
def start(write):
    """Runs a bed that rises by 1 for each step east and by 10 for each step north."""
    def run_bed(x=X, y=Y, names="xy", units=("", ""), kind="f8", transposed=False, **attributes):
        case = write("case.prm", "subsection Physics\nset Bed = file: bed.nc\nend\n")
        with netCDF4.Dataset(case.with_name("bed.nc"), "w") as file:
            for name, values, unit in zip(names, (x, y), units):
                file.createDimension(name, len(values))
                file.createVariable(name, kind, name)[:] = values
                file[name].setncatts({"units": unit} if unit else {})
            bed = np.arange(len(x)) + 10 * np.argsort(y)[:, None]
            bed = np.ma.masked_equal(bed, 12)
            order = tuple(names if transposed else names[::-1])
            file.createVariable("z", "f4", order, fill_value=-7)[:] = bed.T if transposed else bed
            file["z"].setncatts({"units": "m", **attributes})
        return call([case, "--set", "Time/End=0"]), Result(case.with_name("output"))
    return run_bed


@pytest.mark.parametrize("form, metres", [
    ({}, 1), ({"y": Y[::-1]}, 1), ({"transposed": True}, 1),
    ({"transposed": True, "y": Y[::-1], "names": ("easting", "northing")}, 1),
    ({"units": ("km", "km")}, 1000), ({"units": ("ft", "ft")}, 0.3048)])
def test_the_axes_say_where_it_lies(start, form, metres):
    final = start(**form)[1].table()
    assert len(final["bed"]) == 11
    assert final["bed"] == pytest.approx((final["x"] + 10 * final["y"]) / metres - 5.5)


@pytest.mark.parametrize("form", [
    {"x": 135 + np.arange(400) / 3600, "kind": "f4"}, {"x": 5 + X / 3600, "transposed": True},
    {"x": (X / 3600 + 359.9995) % 360 - 180}, {"x": (X / 3600 + 359.9995) % 360}])
def test_degrees(start, form):
    result = start(y=60 + Y / 3600, **DEGREES, **form)[1]
    final, columns = result.table(), len(form["x"])
    assert result.summary["shape"] == [columns, 3]
    assert final["bed"][-1] == pytest.approx(columns - 1 + 20)
    # A second of longitude at 60 degrees on WGS 84.
    assert final["x"][1] - final["x"][0] == pytest.approx(15.5, rel=1e-3)


def test_uneven_latitudes_are_refused(start):
    process = start(X / 1000, np.array([50, 50.001, 50.005]), **DEGREES)[0]
    assert process.returncode == 2 and '"lat"' in process.stderr and "evenly" in process.stderr


def test_depths_as_a_bed_bring_a_warning(start):
    assert "scale=-1" in start(positive="down")[0].stderr
