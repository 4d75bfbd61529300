import json

import pytest
import shapely

from tests.files import read

BOXES = [shapely.box(140, 40, 141, 41), shapely.box(141, 40, 142, 41)]


@pytest.mark.parametrize("kind", [{"type": "feature"}, {"type": " Feature "}, {}])
def test_a_feature_is_kept_however_its_type_is_written(kind):
    features = [
        {**its_kind, "properties": {"code": code}, "geometry": shapely.geometry.mapping(box)}
        for its_kind, code, box in zip([kind, {"type": "Feature"}], ["0101", "2001"], BOXES, strict=True)
    ]
    loaded = read(json.dumps({"type": "FeatureCollection", "features": features}).encode())
    assert loaded.boundaries.attributes["code"] == ("0101", "2001")
