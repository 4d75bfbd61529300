"""The user's own boundary file: GeoJSON, GeoPackage or a zipped shapefile."""

import io
import json
import re
import warnings
import zipfile
from collections.abc import Mapping
from typing import Any

import shapely

from mai.domain.problems import InputError, Message, Problem
from mai.geo.boundaries import Boundaries
from mai.geo.by_code import six_digits
from mai.readers import cells, limits
from mai.readers.formats.input_file import InputFile
from mai.readers.formats.workbook import open_archive, refusing_damage
from mai.readers.inquiry import Inquiry
from mai.readers.loaded_file import LoadedFile

# GDAL takes these for strict Shift JIS, which lacks 髙 and ①. Windows writes cp932.
_JAPANESE_OR_UTF8 = re.compile(
    rb"\W*(.*jis.*|.*932|windows.?31j|ms.?kanji|utf.?8|65001|ansi|system)?\W*", re.IGNORECASE
)


def _as_geojson(data: bytes) -> bytes:
    """Only plain GeoJSON goes to GDAL: its other JSON formats can point to outside addresses."""
    try:
        parsed = json.loads(data)  # in UTF-8 or UTF-16
    except UnicodeDecodeError:
        parsed = json.loads(data.decode("cp932"))
    if parsed.get("type") != "FeatureCollection":
        raise InputError(Message("own.not_geojson"))
    kept = {"type": "FeatureCollection", "features": parsed["features"]}
    name = str((parsed.get("crs") or {}).get("properties", {}).get("name", ""))
    if match := re.search(r"EPSG:+(\d+)$", name):
        kept["crs"] = {"type": "name", "properties": {"name": f"EPSG:{match[1]}"}}
    for feature in kept["features"]:
        feature["type"] = "Feature"  # GDAL silently passes over any other spelling
        if "id" in feature:
            feature["properties"] = {
                "feature id": str(feature.pop("id")),
                **(feature.get("properties") or {}),
            }
    return json.dumps(kept).encode()


def _flat_shapefile(data: bytes) -> tuple[bytes, str | None]:
    """The archive's first shapefile at the top of a new archive, and its encoding unless GDAL knows it."""
    archive = open_archive(data, 2 * limits.BOUNDARY_BYTES)
    names = [name for name in archive.namelist() if "__MACOSX" not in name]
    stem = next(name[:-4] for name in names if name.lower().endswith(".shp"))
    parts = {name[-4:].lower(): archive.read(name) for name in names if name[:-4] == stem}
    if missing := tuple(ending for ending in (".shx", ".dbf") if ending not in parts):
        raise InputError(Message("own.shapefile_parts", missing=missing))
    declared = parts.get(".cpg", b"")
    if is_detected := bool(_JAPANESE_OR_UTF8.fullmatch(declared)):
        parts.pop(".cpg", None)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as flat:
        for ending, content in parts.items():
            flat.writestr(f"areas{ending}", content)
    records = parts[".dbf"][int.from_bytes(parts[".dbf"][8:10], "little") :]
    is_utf8 = "\ufffd" not in records.decode("utf-8", "replace")
    return buffer.getvalue(), ("utf-8" if is_utf8 else "cp932") if is_detected else None


def _read_features(data: bytes) -> Any:
    import geopandas as gpd

    encoding = None
    if data.startswith(b"PK"):
        data, encoding = _flat_shapefile(data)
    elif not data.startswith(b"SQLite"):
        data = _as_geojson(data)
    with warnings.catch_warnings(action="ignore"):
        layer = 0
        if data.startswith(b"SQLite"):  # a GeoPackage may hold points and lines too
            kinds = gpd.list_layers(io.BytesIO(data))["geometry_type"].fillna("")
            layer = int(kinds.str.contains("Polygon|Unknown").argmax())
        return gpd.read_file(io.BytesIO(data), layer=layer, encoding=encoding)


def _without_check_digits(attributes: Mapping[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    """A further column for each one of six-digit municipal codes, since areas go by five."""
    found = {}
    for name, values in attributes.items():
        codes = tuple(six_digits(value) if value.isdecimal() else "" for value in values)
        if sum(map(bool, codes)) > 0.9 * sum(map(bool, values)):
            found[f"{name} (5)"] = codes
    return found


def read_boundaries(file: InputFile, inquiry: Inquiry) -> LoadedFile:
    limits.check("bytes", file.size, limits.BOUNDARY_BYTES)
    problems = []
    with refusing_damage():
        frame = _read_features(file.data)
        if frame.crs is None:
            inquiry.assume("crs", Message("own.crs"), "WGS 84")
            problems.append(Problem(Message("own.no_crs"), "warning", file.name))
        else:
            inquiry.stated("crs", Message("own.crs"), frame.crs.name)
            frame = frame.to_crs(4326)
        shapes = shapely.force_2d(frame.geometry.values)
        shapes = shapely.make_valid(shapes, method="structure", keep_collapsed=False)
    usable = shapely.area(shapes) > 0
    if not usable.any():
        raise InputError(Message("own.no_polygons"))
    west, south, east, north = shapely.total_bounds(shapes[usable])
    if not (west >= -180 and east <= 360 and south >= -90 and north <= 90):
        raise InputError(Message("own.not_degrees"))
    if not usable.all():
        problems.append(
            Problem(Message("own.features_skipped", count=int((~usable).sum())), "warning", file.name)
        )
    columns = frame[usable].drop(columns=frame.geometry.name)
    attributes = {str(name): tuple(map(cells.code, columns[name].tolist())) for name in columns}
    attributes |= _without_check_digits(attributes)
    layout = Message("own.boundaries", count=int(usable.sum()))
    return LoadedFile(
        file.name, layout, problems=tuple(problems), boundaries=Boundaries(tuple(shapes[usable]), attributes)
    )
