"""Small input files, written as other programs would."""

import netCDF4
import numpy as np
from osgeo import gdal, osr

gdal.UseExceptions()


def geotiff(path, values, west=0, south=0, cell=1, crs=None, unit="", palette=False):
    """`values` are indexed [y, x] from the south. Returns the field that names the file."""
    rows = np.array(values, dtype=float)[::-1]
    file = gdal.GetDriverByName("GTiff").Create(
        str(path), rows.shape[1], len(rows), 1, gdal.GDT_Byte if palette else gdal.GDT_Float64)
    file.SetGeoTransform([west, cell, 0, south + cell * len(rows), 0, -cell])
    if crs:
        file.SetSpatialRef(system(crs))
    band = file.GetRasterBand(1)
    if palette:
        colours = gdal.ColorTable()
        colours.CreateColorRamp(0, (0, 0, 0), 255, (255, 255, 255))
        band.SetColorTable(colours)
    if unit:
        band.SetUnitType(unit)
    band.WriteArray(rows)
    return f"file: {path}"


def netcdf(path, values, name="z", **attributes):
    """Cells of 1 m from the origin."""
    values = np.array(values, dtype=float)
    with netCDF4.Dataset(path, "w") as file:
        for axis, count in zip("yx", values.shape):
            file.createDimension(axis, count)
            file.createVariable(axis, "f8", axis)[:] = np.arange(count) + 0.5
        file.createVariable(name, "f8", ("y", "x"))[:] = values
        file[name].setncatts(attributes)
    return f"file: {path}"


def system(name):
    reference = osr.SpatialReference()
    reference.SetFromUserInput(name)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return reference


def transform(points, source, target):
    moved = osr.CoordinateTransformation(system(source), system(target)).TransformPoints(
        [tuple(map(float, point)) for point in points])
    return np.array(moved)[:, :2]
