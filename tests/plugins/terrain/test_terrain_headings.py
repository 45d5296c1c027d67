"""Heights come from the column, the cells and the body that the file means."""

import warnings

import numpy as np
import pytest
import rasterio

from vftaws_core import Sites, build
from vftaws_terrain import Masts, Terrain


@pytest.mark.parametrize(
    ("header", "row", "is_noted"),
    [("easting,northing,zone,height", "{x},{y},32,{z}", False), ("id,x,y,value", "7,{x},{y},{z}", True)],
)
def test_the_column_of_heights(header, row, is_noted, tmp_path, caplog):
    rows = [row.format(x=x, y=y, z=100 + x) for x in range(3) for y in range(3)]
    (path := tmp_path / "ground.xyz").write_text("\n".join([header, *rows]))
    assert set(Terrain.from_file(path).vertices[:, 2]) == {100, 101, 102}
    assert ("'value' is taken for the heights" in caplog.text) == is_noted


def put_tiff(path, heights, **placing):
    size = dict(zip(("height", "width"), heights.shape, strict=True))
    with (
        warnings.catch_warnings(action="ignore"),
        rasterio.open(path, "w", driver="GTiff", count=1, dtype="float32", **size, **placing) as file,
    ):
        file.write(heights.astype(np.float32), 1)


@pytest.mark.parametrize(
    ("band", "source"), [("<NoDataValue>-99.9</NoDataValue>", ""), ("", "<NODATA>-99.9</NODATA>")]
)
def test_a_mosaic_places_a_bare_tile_and_finds_its_gaps(band, source, tmp_path):
    heights = np.full((5, 5), 100.0)
    heights[2, 2] = -99.9
    put_tiff(tmp_path / "bare.tif", heights)
    (path := tmp_path / "m.vrt").write_text(
        '<VRTDataset rasterXSize="5" rasterYSize="5"><GeoTransform>0,10,0,50,0,-10</GeoTransform>'
        f'<VRTRasterBand dataType="Float32">{band}<ComplexSource>{source}'
        '<SourceFilename relativeToVRT="1">bare.tif</SourceFilename></ComplexSource>'
        "</VRTRasterBand></VRTDataset>"
    )
    assert Terrain.from_file(path).vertices[:, 2].tolist() == [100] * 24


@pytest.mark.parametrize(("radius", "links"), [(1_737_400, 0), (6_371_000, 1)])
def test_the_bulge_is_that_of_the_system_s_body(radius, links, tmp_path):
    crs = f"+proj=stere +lat_0=-90 +lon_0=0 +R={radius} +units=m"
    put_tiff(
        tmp_path / "g.tif",
        np.zeros((3, 41)),
        crs=crs,
        transform=rasterio.Affine(1e3, 0, -20_500, 0, -1e3, 1500),
    )
    masts = Masts.from_file(tmp_path / "g.tif", mast_height=30, earth_factor=1)
    assert len(build(Sites([(-15_000, 0), (15_000, 0)]), masts, 0, method="greedy").edges) == links
