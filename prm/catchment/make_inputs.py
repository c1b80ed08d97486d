"""Writes a made-up catchment of 2 km by 1.2 km into the current folder, for doc/catchment.md."""

import netCDF4
import numpy as np
from numpy.typing import NDArray

LENGTH, WIDTH = 2000, 1200
QUARTERS_IN_MM = [4, 10, 18, 8, 0, 0, 0, 0]
FOREST, FIELDS, VILLAGE = 1, 2, 3


def centres(cell: int) -> list[NDArray[np.float64]]:
    return list(np.meshgrid(np.arange(cell / 2, LENGTH, cell), np.arange(cell / 2, WIDTH, cell)))


def write_grid(name: str, values: NDArray[np.float64], style: str) -> None:
    rows, columns = values.shape
    np.savetxt(name, values[::-1], style, comments="", header=(
        f"ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize {LENGTH / columns}"))


def write_ground() -> None:
    x, y = centres(10)
    across = y - 600 - 80 * np.sin((x - 1200) / 250)
    hills = 0.05 * (np.hypot(across, 60) - 60)
    write_grid("terrain.asc", 62 - 0.01 * x + hills, "%.3f")
    is_built = (abs(x - 1600) < 200) & (abs(across) < 150)
    write_grid("cover.asc", np.where(is_built, VILLAGE, np.where(hills > 12, FOREST, FIELDS)), "%d")


def write_radar() -> None:
    """A band of heavier rain crosses from the west. It leaves each quarter's mean as it is."""
    x, y = centres(200)
    minutes = 15 * np.arange(1, len(QUARTERS_IN_MM) + 1)
    with netCDF4.Dataset("radar.nc", "w") as file:
        for name, values, unit in (("time", minutes, "minutes since 2024-06-01 15:00"),
                                   ("y", y[:, 0], "m"), ("x", x[0], "m")):
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "f8", (name,))
            axis.units = unit
            axis[:] = values
        rain = file.createVariable("precipitation", "f4", ("time", "y", "x"))
        rain.units = "mm"
        for n, mean in enumerate(QUARTERS_IN_MM):
            rain[n] = mean * (1 + 0.5 * np.cos(2 * np.pi * (x / LENGTH - n / 4)))


if __name__ == "__main__":
    write_ground()
    write_radar()
