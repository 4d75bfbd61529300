"""The user's own areas: a grouping table, or a boundary file."""

import io
import json
import re
import warnings
import zipfile
from typing import Any

import shapely

from mai.domain.areas import Areas
from mai.domain.problems import InputError, Message, Problem
from mai.geo.boundaries import Boundaries
from mai.geo.gazetteer import places
from mai.geo.grouping import Grouping
from mai.geo.resolve import Label, resolve
from mai.readers import cells, limits
from mai.readers.formats.grid import Grid
from mai.readers.formats.input_file import InputFile
from mai.readers.formats.workbook import open_archive, refusing_damage
from mai.readers.loaded_file import LoadedFile
from mai.readers.tables.headings import HEALTH, bare, label_role, parse_heading
from mai.readers.tables.plain_table import PlainTable, heading_row, plain_table

_GROUP = (
    "(二次|2次)?(保健)?医療圏|保健所(管轄区域|管内)?|圏域|構想区域|ブロック|グループ|地区|地域|"
    "sma|group|district|region|medicalarea"
)
_GROUP_CODE, _GROUP_NAME = f"({_GROUP})(コード|番号|code|id)", f"({_GROUP})(名称?|name)?"
_TOWN = "市[区町]{1,2}村|自治体|(全国)?(地方公共)?団体|municipality|area|city|town"
_TOWN_CODE, _TOWN_NAME = f"({_TOWN})?(コード|code)", f"({_TOWN})(名|name)?|name|名称"


def is_grouping(grid: Grid) -> bool:
    row = grid.head[heading_row(grid)]
    names = [bare(cell) for cell in row]
    headings = [parse_heading([cells.text(cell)], HEALTH) for cell in row]
    return (
        any(re.fullmatch(f"{_GROUP_CODE}|{_GROUP_NAME}", name) for name in names)
        and any(re.fullmatch(f"{_TOWN_CODE}|{_TOWN_NAME}", name) for name in names)
        and not any(heading.measure or heading.band for heading in headings)
        and "age" not in map(label_role, row)
    )


def _texts(table: PlainTable, pattern: str, fill_down: bool = False) -> dict[int, str]:
    name = table.find(pattern)
    if name is None:
        return dict.fromkeys(table.rows, "")
    return (
        table.labels(name)
        if fill_down
        else {row: cells.code(cell) for row, cell in table.column(name).items()}
    )


def _group_columns(table: PlainTable) -> tuple[str | None, str | None]:
    """The first grouping in the table: its column of codes, and of names. Another grouping's is not used."""
    first = bare(table.find(f"{_GROUP_CODE}|{_GROUP_NAME}"))
    stem = re.escape(re.sub("(コード|番号|code|id|名称?|name)$", "", first))
    return table.find(f"{stem}(コード|番号|code|id)"), table.find(f"{stem}(名称?|name)?")


def _group_labels(table: PlainTable, prefectures: dict[int, str]) -> dict[int, tuple[str, str]]:
    """Each row's group, as (code, name). A name alone is made unique by its prefecture."""
    codes, names = (
        table.labels(name) if name else dict.fromkeys(table.rows, "") for name in _group_columns(table)
    )
    several = len(set(prefectures.values())) > 1
    groups = {}
    for row, prefecture in prefectures.items():
        code = codes[row]
        if len(code) == 3 and f"0{code}".startswith(prefecture):  # a medical-area code without its zero
            code = f"0{code}"
        prefix = places()[prefecture].name if several and prefecture else ""
        groups[row] = (code or (names[row] and prefix + names[row]), names[row] or code)
    return groups


def read_grouping(grid: Grid, file: str) -> LoadedFile:
    table = plain_table(grid, file)
    codes, names = _texts(table, _TOWN_CODE), _texts(table, _TOWN_NAME)
    written = _texts(table, "(都道府県|prefecture|pref)(名|コード|code|name)?", fill_down=True)
    labels = {row: Label(codes[row], names[row], written[row]) for row in table.rows}
    found = resolve(list(dict.fromkeys(labels.values())))
    if found.level != "municipality":
        raise InputError(Message("own.no_municipalities"))
    towns = {row: found.areas[label] for row, label in labels.items() if label in found.areas}
    problems = [
        Problem(found.warnings[label], "warning", file, grid.sheet, row)
        for row, label in labels.items()
        if label in found.warnings
    ]
    members: dict[str, str] = {}
    groups: dict[str, tuple[str, str]] = {}
    for row, (code, name) in _group_labels(
        table, {row: town.prefecture for row, town in towns.items()}
    ).items():
        town = towns[row]
        if not code or members.setdefault(town.code, code) != code:
            raise table.error(Message("own.two_groups" if code else "own.no_group", name=town.name), row)
        groups.setdefault(code, (name, town.prefecture))
    group_names, prefectures = zip(*groups.values(), strict=True)
    grouping = Grouping(Areas("group", tuple(groups), group_names, prefectures), members)
    problems += [
        Problem(Message("own.split_city", name=places()[city].name), "warning", file, grid.sheet)
        for city, its_groups in grouping.groups_of_town.items()
        if len(its_groups) > 1
    ]
    column = next(filter(None, _group_columns(table)))
    layout = Message("own.grouping", towns=len(members), groups=len(groups), column=column)
    return LoadedFile(file, layout, problems=(*table.skipped, *problems), grouping=grouping)


def _as_geojson(data: bytes) -> bytes:
    """Only plain GeoJSON goes to GDAL: its other JSON formats can point to outside addresses."""
    try:
        parsed = json.loads(data.decode("utf-8-sig"))
    except UnicodeDecodeError:
        parsed = json.loads(data.decode("cp932"))
    if parsed.get("type") != "FeatureCollection":
        raise InputError(Message("own.not_geojson"))
    kept = {"type": "FeatureCollection", "features": parsed["features"]}
    name = str((parsed.get("crs") or {}).get("properties", {}).get("name", ""))
    if match := re.search(r"EPSG:+(\d+)$", name):
        kept["crs"] = {"type": "name", "properties": {"name": f"EPSG:{match[1]}"}}
    for feature in kept["features"]:
        if "id" in feature:
            feature["properties"] = {
                "feature id": str(feature.pop("id")),
                **(feature.get("properties") or {}),
            }
    return json.dumps(kept).encode()


def _flat_shapefile(data: bytes) -> tuple[bytes, str | None]:
    """The archive's first shapefile at the top of a new archive, and its encoding if it states none."""
    archive = open_archive(data, 2 * limits.BOUNDARY_BYTES)
    names = [name for name in archive.namelist() if "__MACOSX" not in name]
    stem = next(name[:-4] for name in names if name.lower().endswith(".shp"))
    parts = {name[-4:].lower(): archive.read(name) for name in names if name[:-4] == stem}
    if missing := tuple(ending for ending in (".shx", ".dbf") if ending not in parts):
        raise InputError(Message("own.shapefile_parts", missing=missing))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as flat:
        for ending, content in parts.items():
            flat.writestr(f"areas{ending}", content)
    records = parts[".dbf"][int.from_bytes(parts[".dbf"][8:10], "little") :]
    is_utf8 = "\ufffd" not in records.decode("utf-8", "replace")
    return buffer.getvalue(), None if ".cpg" in parts else "utf-8" if is_utf8 else "cp932"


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


def read_boundaries(file: InputFile) -> LoadedFile:
    limits.check("bytes", file.size, limits.BOUNDARY_BYTES)
    problems = []
    with refusing_damage():
        frame = _read_features(file.data)
        if frame.crs is None:
            problems.append(Problem(Message("own.no_crs"), "warning", file.name))
        else:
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
    layout = Message("own.boundaries", count=int(usable.sum()))
    return LoadedFile(
        file.name, layout, problems=tuple(problems), boundaries=Boundaries(tuple(shapes[usable]), attributes)
    )
