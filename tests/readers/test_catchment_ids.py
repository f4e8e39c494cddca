"""GeoJSON and GeoPackage files follow one rule for ids that are only the numbers of their rows."""

import json

import numpy as np
import pyogrio
import pytest
import shapely

import rarerain
from tests.support import query, write

NAMES, SHAPES = ["Lower", "Middle", "Upper"], [shapely.box(west, 50, west + 0.1, 50.1) for west in range(3)]


def as_geojson(ids):
    features = [
        {"id": one, "properties": {"name": name}, "geometry": shapely.geometry.mapping(shape)}
        for one, name, shape in zip(ids, NAMES, SHAPES, strict=True)
    ]
    return write("basins.geojson", json.dumps({"type": "FeatureCollection", "features": features}))


def as_geopackage(ids):
    columns, how = [np.array(ids), np.array(NAMES, object)], {"crs": "EPSG:4326", "geometry_type": "Polygon"}
    pyogrio.raw.write("basins.gpkg", shapely.to_wkb(SHAPES), columns, ["Id", "Name"], **how)
    return "basins.gpkg"


@pytest.mark.parametrize("written", [as_geojson, as_geopackage])
@pytest.mark.parametrize(("ids", "taken"), [([1, 2, 3], NAMES), ([0, 0, 0], NAMES), ([1, 2, 4], ["1", "2", "4"])])
def test_the_whole_column_decides_between_ids_and_names(written, ids, taken):
    rarerain.load(written(ids))
    assert query("select list(catchment_id order by name) from catchments") == [(taken,)]
