"""A file's layout as JSON, for the saved file. Messages are written and read by the caller's functions."""

from collections.abc import Callable
from dataclasses import asdict, fields
from typing import Any

from mai.domain.problems import Value
from mai.readers.layout import Column, Decision, Layout, SheetColumns

Json = Any


def layout_json(layout: Layout, value_json: Callable[[Value], Json]) -> Json:
    def written(part: SheetColumns | Decision, labelled: str) -> Json:
        plain = {each.name: getattr(part, each.name) for each in fields(part)}
        return plain | {labelled: {value: value_json(label) for value, label in plain[labelled].items()}}

    return {
        "sheets": [
            written(sheet, "offered") | {"columns": list(map(asdict, sheet.columns))}
            for sheet in layout.sheets
        ],
        "decisions": [
            written(each, "choices") | {"text": value_json(each.text)} for each in layout.decisions
        ],
    }


def layout_from(data: Json, value: Callable[[Json], Value]) -> Layout:
    def read(part: Json, labelled: str) -> Json:
        return part | {labelled: {key: value(label) for key, label in part[labelled].items()}}

    return Layout(
        tuple(
            SheetColumns(**read(sheet, "offered") | {"columns": tuple(Column(**c) for c in sheet["columns"])})
            for sheet in data["sheets"]
        ),
        tuple(
            Decision(**read(each, "choices") | {"text": value(each["text"])}) for each in data["decisions"]
        ),
    )
