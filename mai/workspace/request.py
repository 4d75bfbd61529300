"""From files and options, as a script or the command line gives them, to a workspace and a choice."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import TypeVar

from mai.domain.areas import Level
from mai.domain.counts import Sex, selectable_sexes
from mai.domain.problems import InputError, Message, Problem
from mai.domain.values import CutoffSet, ValueTable
from mai.geo.gazetteer import places, prefecture_code
from mai.methods.analysis import Rule, Settings
from mai.methods.standardise import ModelYear
from mai.workspace.loading import Report
from mai.workspace.store import Choice, Workspace

Option = TypeVar("Option")


@dataclass(frozen=True)
class Request:
    """None leaves a matter to the files, or to the settings saved with them."""

    item: str | None = None
    year: int | None = None
    level: Level | None = None
    file: str | None = None
    cutoff: str | None = None
    sex: Sex | None = None
    reference_age: int | None = None
    first_age: int | None = None
    lower_tail: float | None = None
    upper_tail: float | None = None
    rule: Rule | None = None
    prefecture: str | None = None
    model_year: ModelYear | None = None
    focus: str | None = None
    standardise_sex: bool | None = None
    pool_years: int | None = None
    exclude: tuple[str, ...] | None = None
    cutoff_set: CutoffSet | None = None
    current_areas: bool | None = None


def _one_of(name: str, options: Sequence[Option], asked: Option | None, usual: Option) -> Option:
    if asked is None and (usual in options or len(options) == 1):
        return options[options.index(usual) if usual in options else 0]
    if asked not in options:
        raise InputError(Message("workspace.choose", option=f"--{name}", choices=tuple(map(str, options))))
    return options[options.index(asked)]


def resolve_choice(workspace: Workspace, request: Request, saved: Choice | None, report: Report) -> Choice:
    """The latest year is taken, with a word; any other open matter must be settled by the request."""
    before = saved or Choice("", None, "group")
    asked = workspace.item_for(request.item, request.year) if request.item or not saved else None
    item = _one_of("item", workspace.items(), asked, before.item)
    level = _one_of("level", workspace.levels(item), request.level, before.level)
    years = workspace.years(item, level)
    year = _one_of("year", years, request.year, saved.year if saved and saved.year in years else years[0])
    if request.year is None and saved is None and years[1:]:
        report([Problem(Message("workspace.latest_year", year=year or 0), "info")])
    files = [table.source.file for table in workspace.candidates(item, year, level)]
    files += [request.file] if request.file in workspace.narrow_files - set(files) else []
    choice = Choice(item, year, level, _one_of("file", files, request.file, before.file))

    table, cutoffs = workspace.table(choice), dict(before.cutoffs)
    if request.cutoff:
        if not isinstance(table, ValueTable):
            raise InputError(Message("workspace.cutoff_on_counts"), table.source.file)
        cutoffs[item] = request.cutoff
    given = {f.name: value for f in fields(Settings) if (value := getattr(request, f.name)) is not None}
    if request.prefecture:
        given["prefecture"] = prefecture_code(request.prefecture) or request.prefecture
    usual = saved.settings if saved else Settings(sex=selectable_sexes(table.sexes)[0])
    known = {code for each in workspace.tables for code in each.areas.codes}
    known |= set(workspace.grouping.groups.codes if workspace.grouping else ())
    known |= set(places()) if request.current_areas else set()
    if unknown := tuple(code for code in request.exclude or () if code not in known):
        raise InputError(Message("analysis.no_such_area", codes=unknown))
    focus = request.focus and (prefecture_code(request.focus) or request.focus)
    if focus and focus not in table.areas.prefectures:
        raise InputError(Message("analysis.no_such_prefecture", code=focus))
    return replace(
        choice,
        cutoffs=tuple(cutoffs.items()),
        settings=replace(usual, **given),
        focus=focus or before.focus,
        cutoff_set=request.cutoff_set or before.cutoff_set,
        current_areas=request.current_areas or before.current_areas,
    )
