"""Save and resume: one zip of a JSON manifest and raw arrays. docs/saved.md describes the format.

Files written by any release must keep opening. A change to what is written needs a new
FORMAT and a migration; tests/workspace holds a file of each format.
"""

import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

from mai.domain.problems import InputError, Message
from mai.domain.values import CUTOFF_SETS
from mai.methods.analysis import Settings
from mai.readers.answers import Remembered, remembered_from
from mai.readers.formats.input_file import SAVED_MANIFEST
from mai.readers.formats.workbook import open_archive
from mai.readers.loaded_file import LoadedFile
from mai.readers.ndb.title import identified
from mai.readers.records.criteria import Criteria, from_saved
from mai.workspace.saved_file import Json, loaded_from, loaded_json
from mai.workspace.store import Choice
from mai.workspace.tool_input import ToolInput

FORMAT = 2


@dataclass(frozen=True, eq=False)
class Saved:
    files: tuple[LoadedFile, ...]
    choice: Choice | None = None
    criteria: Criteria | None = None
    view: Mapping[str, Json] = field(default_factory=dict)  # how the pages were set
    focus: str = ""
    tools: Mapping[str, ToolInput] = field(default_factory=dict)
    answers: Remembered = field(default_factory=dict)


def save(saved: Saved) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        manifest = {
            "format": FORMAT,
            "readings": [loaded_json(loaded, archive) for loaded in saved.files],
            "choice": saved.choice and asdict(saved.choice),
            "criteria": saved.criteria and asdict(saved.criteria),
            "view": dict(saved.view),
            "focus": saved.focus,
            "tools": {name: each.as_json() for name, each in saved.tools.items()},
            "answers": saved.answers,
        }
        archive.writestr(SAVED_MANIFEST, json.dumps(manifest, ensure_ascii=False))
    return buffer.getvalue()


def _frozen(value: Json) -> Json:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _choice(data: Json) -> Choice:
    settings = Settings(**{name: _frozen(value) for name, value in data["settings"].items()})
    cutoffs = tuple((str(item), str(cutoff)) for item, cutoff in data["cutoffs"])
    choice = Choice(**data | {"settings": settings, "cutoffs": cutoffs})
    hash(choice)  # a damaged value fails here, and not later on a page
    if choice.cutoff_set not in CUTOFF_SETS:
        raise ValueError("not a set of cut-offs")
    return choice


def _from_format_2(manifest: Json, archive: zipfile.ZipFile) -> Saved:
    return Saved(
        tuple(loaded_from(loaded, archive) for loaded in manifest["readings"]),
        manifest["choice"] and _choice(manifest["choice"]),
        manifest["criteria"] and from_saved(manifest["criteria"]),
        dict(manifest["view"]),
        str(manifest["focus"]),
        {name: ToolInput(each) for name, each in manifest["tools"].items()},
        remembered_from(manifest["answers"]),
    )


def _with_todays_items(saved: Saved) -> Saved:
    """A few NDB items, such as questions whose number was reused, have had their keys corrected."""
    tables = {table: identified(table) for loaded in saved.files for table in loaded.tables}
    files = tuple(replace(each, tables=tuple(tables[old] for old in each.tables)) for each in saved.files)
    if (choice := saved.choice) is None:
        return replace(saved, files=files)
    before = dict(choice.cutoffs)
    cutoffs = before | {new.item: before[old.item] for old, new in tables.items() if old.item in before}
    chosen = (new for old, new in tables.items() if (old.item, old.year) == (choice.item, choice.year))
    item, year = next(((new.item, new.year) for new in chosen), (choice.item, choice.year))
    choice = replace(choice, item=item, year=year, cutoffs=tuple(cutoffs.items()))
    return replace(saved, files=files, choice=choice)


def _from_format_1(manifest: Json, archive: zipfile.ZipFile) -> Saved:
    """The prefecture compared within, or zoomed to, becomes the focus. New settings take their defaults."""
    view = dict(manifest["view"])
    zoomed = view.pop("map_zoom", "")
    compared = manifest["choice"] and manifest["choice"]["settings"]["prefecture"]
    added = {
        "readings": [each | {"read_as": {"sheets": [], "decisions": []}} for each in manifest["readings"]],
        "focus": compared or zoomed,
        "view": view,
        "tools": {},
        "answers": {},
    }
    return _with_todays_items(_from_format_2(manifest | added, archive))


def load(data: bytes) -> Saved:
    archive = open_archive(data)
    try:
        manifest = json.loads(archive.read(SAVED_MANIFEST))
        if manifest["format"] > FORMAT:
            raise InputError(Message("workspace.newer_format", version=manifest["format"]))
        return (_from_format_1 if manifest["format"] == 1 else _from_format_2)(manifest, archive)
    except InputError:
        raise
    except Exception as error:  # zip, JSON, WKB and shape errors all mean the same to the user
        raise InputError(Message("workspace.not_saved_file")) from error
