"""Nothing in a case makes Tarn open a connection."""

import socket
import subprocess

import pytest

from tarn_tools.runs import as_options, call

GRID = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n0 0 0 0\n"
VRT = """<VRTDataset rasterXSize="2" rasterYSize="2">
<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>
<VRTRasterBand dataType="Byte" band="1">
<SimpleSource><SourceFilename>/vsicurl/URL</SourceFilename></SimpleSource>
</VRTRasterBand></VRTDataset>"""
OVERVIEWS = """<PAMDataset><Metadata domain="OVERVIEWS">
<MDI key="OVERVIEW_FILE">/vsicurl/URL</MDI></Metadata></PAMDataset>"""
LAYER = """<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>/vsicurl/URL</SrcDataSource>
</OGRVRTLayer></OGRVRTDataSource>"""
LINKED = """{"type": "FeatureCollection", "crs": {"type": "link", "properties": {"href": "URL"}},
"features": []}"""


@pytest.mark.parametrize("field, name, content", [
    ("URL", "unused", ""), ("/vsicurl/URL", "unused", ""), ("bed.vrt", "bed.vrt", VRT),
    ("fake.tif", "fake.tif", VRT), ("bed.tif", "bed.tif.msk", VRT), ("bed.tif", "bed.tif.ovr", VRT),
    ("bed.tif", "bed.tif.aux.xml", OVERVIEWS), ("bed.asc", "bed.prj", "URL"),
    ("shapes.gml", "shapes.gml", LAYER), ("shapes.geojson", "shapes.geojson", LINKED)])
def test_a_file_that_points_to_a_server_is_refused(write, monkeypatch, field, name, content):
    grid = write("bed.asc", GRID)
    subprocess.run(["gdal_translate", "-q", grid, grid.with_suffix(".tif")], check=True)
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a.tif"
        write(name, content.replace("URL", url))
        process = call([write("case.prm", ""), *as_options(
            {"Physics/Bed": "file: " + field.replace("URL", url), "Time/End": 0})])
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert process.returncode == 2
