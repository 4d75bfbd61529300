"""A loaded file inside the saved zip: JSON, and a member for each array."""

from __future__ import annotations

import zipfile
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from mai.domain.ages import AgeBand
from mai.domain.areas import LEVELS, Areas
from mai.domain.arrays import Floats
from mai.domain.counts import SEXES, CountTable, Fault, Source
from mai.domain.problems import SEVERITIES, Message, Problem, Value
from mai.domain.values import Table, ValueTable
from mai.geo.grouping import Grouping
from mai.readers.loaded_file import LoadedFile
from mai.text import LANGUAGES, Translator
from mai.workspace.saved_layout import layout_from, layout_json

if TYPE_CHECKING:
    from mai.geo.boundaries import Boundaries

Json = Any


def _value_json(value: Value | None) -> Json:
    if isinstance(value, Message):
        return {"key": value.key, "values": {name: _value_json(each) for name, each in value.values}}
    return [_value_json(each) for each in value] if isinstance(value, tuple) else value


def _areas_json(areas: Areas) -> Json:
    return {
        "level": areas.level,
        "codes": areas.codes,
        "names": areas.names,
        "prefectures": areas.prefectures,
    }


def _member(data: bytes, archive: zipfile.ZipFile) -> str:
    name = f"{len(archive.filelist)}.bin"
    archive.writestr(name, data)
    return name


def _table_json(table: Table, archive: zipfile.ZipFile) -> Json:
    def array(values: Any) -> str:
        return _member(np.asarray(values, dtype="<f8").tobytes(), archive)

    common = {
        "item": table.item,
        "year": table.year,
        "areas": _areas_json(table.areas),
        "bands": table.bands,
        "sexes": table.sexes,
        "source": asdict(table.source),
        "faults": [[f.code, f.sex, f.band, _value_json(f.reason)] for f in table.faults],
    }
    if isinstance(table, ValueTable):
        return common | {
            "people": {sex: array(table.people[sex]) for sex in table.sexes},
            "subtotals": {sex: array(table.subtotals[sex]) for sex in table.sexes},
            "labels": dict(table.labels),
            "unit": table.unit,
        }
    withheld = None if table.withheld is None else array(table.withheld)
    return common | {"examinees": array(table.examinees), "cases": array(table.cases), "withheld": withheld}


def _boundaries_json(boundaries: Boundaries, archive: zipfile.ZipFile) -> Json:
    import shapely

    shapes = _member(shapely.GeometryCollection(boundaries.shapes).wkb, archive)
    return {"shapes": shapes, "attributes": dict(boundaries.attributes)}


def loaded_json(loaded: LoadedFile, archive: zipfile.ZipFile) -> Json:
    grouping = loaded.grouping
    return {
        "file": loaded.file,
        "layout": _value_json(loaded.layout),
        "read_as": layout_json(loaded.read_as, _value_json),
        "tables": [_table_json(table, archive) for table in loaded.tables],
        "problems": [[_value_json(p.message), p.severity, p.file, p.sheet, p.row] for p in loaded.problems],
        "grouping": grouping and {"groups": _areas_json(grouping.groups), "members": dict(grouping.members)},
        "boundaries": loaded.boundaries and _boundaries_json(loaded.boundaries, archive),
    }


def _require(condition: object) -> None:
    if not condition:
        raise ValueError("not a saved workspace")


def _value(data: Json) -> Value:
    if isinstance(data, dict):
        return _message(data)
    return tuple(map(_value, data)) if isinstance(data, list) else data


def _message(data: Json) -> Message:
    """A note that this release can no longer word must not stop the file from opening."""
    message = Message(data["key"], **{name: _value(each) for name, each in data["values"].items()})
    try:
        _require(all(part.isidentifier() for part in message.key.split(".")))
        for language in LANGUAGES:
            Translator(language)(message)
    except (KeyError, ValueError, TypeError, OSError):
        return Message("workspace.unknown_note", key=message.key)
    return message


def _areas(data: Json) -> Areas:
    areas = Areas(data["level"], *(tuple(map(str, data[part])) for part in ("codes", "names", "prefectures")))
    _require(areas.level in LEVELS and len(areas.positions) == len(areas.names) == len(areas.prefectures))
    return areas


def _table(data: Json, archive: zipfile.ZipFile) -> Table:
    def array(name: str, *shape: int) -> Floats:
        return np.frombuffer(archive.read(name), "<f8").reshape(len(areas), *shape)

    areas, sexes, source = _areas(data["areas"]), tuple(data["sexes"]), Source(**data["source"])
    bands = tuple(AgeBand(*band) for band in data["bands"])
    _require(sexes and set(sexes) <= set(SEXES) and bands and all(band.width > 0 for band in bands))
    faults = tuple(
        Fault(code, sex, band and AgeBand(*band), _message(why)) for code, sex, band, why in data["faults"]
    )
    head = str(data["item"]), data["year"] and int(data["year"]), areas
    if "labels" in data:
        labels = {sex: tuple(data["labels"][sex]) for sex in sexes}
        people = {sex: array(data["people"][sex], len(labels[sex]), len(bands)) for sex in sexes}
        subtotals = {sex: array(data["subtotals"][sex], len(labels[sex])) for sex in sexes}
        return ValueTable(*head, bands, labels, people, subtotals, source, faults, data["unit"])
    examinees, cases = (array(data[name], len(sexes), len(bands)) for name in ("examinees", "cases"))
    withheld = array(data["withheld"], len(sexes), len(bands)) > 0 if data["withheld"] else None
    return CountTable(*head, sexes, bands, examinees, cases, source, faults, withheld)


def loaded_from(data: Json, archive: zipfile.ZipFile) -> LoadedFile:
    grouping, boundaries = data["grouping"], data["boundaries"]
    if grouping:
        grouping = Grouping(_areas(grouping["groups"]), dict(grouping["members"]))
        _require(set(grouping.members.values()) <= set(grouping.groups.codes))
    if boundaries:
        import shapely

        from mai.geo.boundaries import Boundaries

        shapes = tuple(shapely.get_parts(shapely.from_wkb(archive.read(boundaries["shapes"]))))
        boundaries = Boundaries(shapes, {name: tuple(its) for name, its in boundaries["attributes"].items()})
        _require(all(len(its) == len(shapes) for its in boundaries.attributes.values()))
    problems = tuple(Problem(_message(message), *place) for message, *place in data["problems"])
    _require(all(problem.severity in SEVERITIES for problem in problems))
    tables = tuple(_table(table, archive) for table in data["tables"])
    layout, read_as = data["layout"] and _message(data["layout"]), layout_from(data["read_as"], _value)
    return LoadedFile(data["file"], layout, tables, problems, grouping, boundaries, read_as=read_as)
