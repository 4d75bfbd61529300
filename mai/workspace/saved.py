"""Save and resume: one zip of a JSON manifest and raw arrays. docs/inputs.md describes the format.

Files written by any release must keep opening. A change to what is written needs a new
FORMAT and a migration in `load`; tests/workspace holds a file of each format.
"""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
import shapely

from mai.domain.ages import AgeBand
from mai.domain.areas import LEVELS, Areas
from mai.domain.arrays import Floats
from mai.domain.counts import SEXES, CountTable, Fault, Source
from mai.domain.problems import InputError, Message, Problem, Value
from mai.domain.values import Table, ValueTable
from mai.geo.boundaries import Boundaries
from mai.geo.grouping import Grouping
from mai.methods.analysis import Settings
from mai.readers.formats.input_file import SAVED_MANIFEST
from mai.readers.formats.workbook import open_archive
from mai.readers.loaded_file import LoadedFile
from mai.readers.records.criteria import CRITERIA_SETS, SCALES, Criteria, parse_rules
from mai.text import LANGUAGES, Translator
from mai.workspace.store import Choice
from mai.workspace.tool_input import ToolInput

FORMAT = 1
Json = Any


@dataclass(frozen=True, eq=False)
class Saved:
    files: tuple[LoadedFile, ...]
    choice: Choice | None = None
    criteria: Criteria | None = None
    view: Mapping[str, Json] = field(default_factory=dict)  # how the pages were set
    focus: str = ""
    tools: Mapping[str, ToolInput] = field(default_factory=dict)
    answers: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


def _value_json(value: Value | None) -> Json:
    if isinstance(value, Message):
        return {"key": value.key, "values": {name: _value_json(each) for name, each in value.values}}
    return [_value_json(each) for each in value] if isinstance(value, tuple) else value


def _band_json(band: AgeBand | None) -> Json:
    return band and [band.start, band.stop]


def _areas_json(areas: Areas) -> Json:
    return {
        "level": areas.level,
        "codes": areas.codes,
        "names": areas.names,
        "prefectures": areas.prefectures,
    }


class _Writer:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive

    def member(self, data: bytes) -> str:
        name = f"{len(self.archive.filelist)}.bin"
        self.archive.writestr(name, data)
        return name

    def array(self, values: Any) -> str:
        return self.member(np.asarray(values, dtype="<f8").tobytes())

    def table(self, table: Table) -> Json:
        common = {
            "item": table.item,
            "year": table.year,
            "areas": _areas_json(table.areas),
            "bands": [_band_json(band) for band in table.bands],
            "sexes": table.sexes,
            "source": asdict(table.source),
            "faults": [[f.code, f.sex, _band_json(f.band), _value_json(f.reason)] for f in table.faults],
        }
        if isinstance(table, ValueTable):
            arrays = {name: getattr(table, name) for name in ("people", "subtotals")}
            stored = {
                name: {sex: self.array(its[sex]) for sex in table.sexes} for name, its in arrays.items()
            }
            return common | stored | {"labels": dict(table.labels), "unit": table.unit}
        withheld = None if table.withheld is None else self.array(table.withheld)
        return common | {
            "examinees": self.array(table.examinees),
            "cases": self.array(table.cases),
            "withheld": withheld,
        }

    def loaded(self, loaded: LoadedFile) -> Json:
        grouping, boundaries = loaded.grouping, loaded.boundaries
        return {
            "file": loaded.file,
            "layout": _value_json(loaded.layout),
            "tables": [self.table(table) for table in loaded.tables],
            "problems": [
                [_value_json(p.message), p.severity, p.file, p.sheet, p.row] for p in loaded.problems
            ],
            "grouping": grouping
            and {"groups": _areas_json(grouping.groups), "members": dict(grouping.members)},
            "boundaries": boundaries
            and {
                "shapes": self.member(shapely.GeometryCollection(boundaries.shapes).wkb),
                "attributes": dict(boundaries.attributes),
            },
        }


def save(saved: Saved) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        manifest = {
            "format": FORMAT,
            "readings": [_Writer(archive).loaded(loaded) for loaded in saved.files],
            "choice": saved.choice and asdict(saved.choice),
            "criteria": saved.criteria and asdict(saved.criteria),
            "view": dict(saved.view),
        }
        archive.writestr(SAVED_MANIFEST, json.dumps(manifest, ensure_ascii=False))
    return buffer.getvalue()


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


def _reading(data: Json, archive: zipfile.ZipFile) -> LoadedFile:
    grouping, boundaries = data["grouping"], data["boundaries"]
    if grouping:
        grouping = Grouping(_areas(grouping["groups"]), dict(grouping["members"]))
        _require(set(grouping.members.values()) <= set(grouping.groups.codes))
    if boundaries:
        shapes = tuple(shapely.get_parts(shapely.from_wkb(archive.read(boundaries["shapes"]))))
        boundaries = Boundaries(shapes, {name: tuple(its) for name, its in boundaries["attributes"].items()})
        _require(all(len(its) == len(shapes) for its in boundaries.attributes.values()))
    problems = tuple(Problem(_message(message), *place) for message, *place in data["problems"])
    _require(all(problem.severity in ("error", "warning", "info") for problem in problems))
    tables = tuple(_table(table, archive) for table in data["tables"])
    return LoadedFile(
        data["file"], data["layout"] and _message(data["layout"]), tables, problems, grouping, boundaries
    )


def _choice(data: Json) -> Choice:
    settings = Settings(**data["settings"])
    cutoffs = tuple((str(item), str(cutoff)) for item, cutoff in data["cutoffs"])
    return Choice(data["item"], data["year"], data["level"], data["file"], cutoffs, settings)


def _criteria(data: Json) -> Criteria:
    _require(data["name"] in (*CRITERIA_SETS, "edited") and data["hba1c_scale"] in SCALES)
    return Criteria(data["name"], parse_rules(enumerate(data["rules"], start=1)), data["hba1c_scale"])


def load(data: bytes) -> Saved:
    archive = open_archive(data)
    try:
        manifest = json.loads(archive.read(SAVED_MANIFEST))
        if manifest["format"] > FORMAT:
            raise InputError(Message("workspace.newer_format", version=manifest["format"]))
        return Saved(
            tuple(_reading(loaded, archive) for loaded in manifest["readings"]),
            manifest["choice"] and _choice(manifest["choice"]),
            manifest["criteria"] and _criteria(manifest["criteria"]),
            dict(manifest["view"]),
        )
    except InputError:
        raise
    except Exception as error:  # zip, JSON, WKB and shape errors all mean the same to the user
        raise InputError(Message("workspace.not_saved_file")) from error
