"""Where to write names on a map so that none covers another, or a mark."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mai.domain.arrays import Flags, Floats

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # least x, least y, greatest x, greatest y

# Right, left, above and below come first, as they read best; then the slants.
_ANGLES = np.radians([0, 180, 270, 90, 315, 225, 45, 135, *range(15, 360, 45), *range(30, 360, 45)])
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_STEP = 4
_NO_LEADER = 4  # a name this close to its place needs no line to it


@dataclass(frozen=True)
class Name:
    code: str
    text: str
    place: Point
    size: float  # of the type
    clearance: float = 0  # the radius of the mark at `place`; with none, the name may stand on it
    reach: float = 60  # how far it may be moved
    bold: bool = False


@dataclass(frozen=True)
class Label:
    """`x` and `y` are the middle of the text."""

    code: str
    text: str
    x: float
    y: float
    width: float
    height: float
    size: float
    bold: bool
    leader: tuple[Point, Point] | None


def text_width(text: str, size: float) -> float:
    """An estimate that holds for the usual Japanese sans-serif fonts."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1
    return 0.34 if letter in "iljtfr '-.,()I" else 0.9 if letter in "mwMW" else 0.7 if letter.isupper() else 0.6


def _overlaps(boxes: Floats, others: Floats) -> Flags:
    """For each of `boxes`, whether it overlaps any of `others`."""
    a, b = boxes.T[:, :, None], others.T[:, None, :]
    found: Flags = ((a[0] < b[2]) & (b[0] < a[2]) & (a[1] < b[3]) & (b[1] < a[3])).any(axis=1)
    return found


def _along(start: Floats, end: Floats) -> Floats:
    """A line as a row of small boxes."""
    points = np.linspace(start, end, 2 + int(np.hypot(*(end - start)) / _STEP))
    return np.hstack([points - 0.5, points + 0.5])


def _place(name: Name, frame: Point, taken: Floats, written: Floats) -> Label | None:
    """The nearest free spot, preferring one whose line crosses none of the names `written`."""
    place = np.array(name.place)
    half = np.array([text_width(name.text, name.size) * (1.06 if name.bold else 1) + 2, name.size * 1.2]) / 2
    gaps = np.repeat(np.arange(1, name.reach, _STEP), len(_DIRECTIONS))
    directions = np.resize(_DIRECTIONS, (len(gaps), 2))
    ends = place + directions * (name.clearance + gaps)[:, None]
    middles = ends + half * directions / np.abs(directions).max(axis=1, keepdims=True)
    if not name.clearance:
        gaps, ends, middles = np.r_[0, gaps], np.vstack([place, ends]), np.vstack([place, middles])
    boxes = np.hstack([middles - half, middles + half])
    inside = (boxes[:, :2] >= 0).all(axis=1) & (boxes[:, 2:] <= frame).all(axis=1)
    free = np.flatnonzero(inside & ~_overlaps(boxes, taken))
    if not len(free):
        return None
    clear = (at for at in free[:30] if not _overlaps(_along(place, ends[at]), written).any())
    best = next(clear, free[0])
    (x, y), (end_x, end_y) = middles[best].tolist(), ends[best].tolist()
    leader = (name.place, (end_x, end_y)) if gaps[best] > _NO_LEADER else None
    width, height = (2 * half).tolist()
    return Label(name.code, name.text, x, y, width, height, name.size, name.bold, leader)


def place_labels(names: Sequence[Name], frame: Point, obstacles: Sequence[Box] = ()) -> list[Label]:
    """Earlier names get the better spots. One with no room inside `frame` is left out."""
    taken, written = np.array(obstacles, dtype=float).reshape(-1, 4), np.empty((0, 4))
    labels = []
    for name in names:
        if label := _place(name, frame, taken, written):
            labels.append(label)
            middle, half = np.array([label.x, label.y]), np.array([label.width, label.height]) / 2
            box = np.r_[middle - half, middle + half]
            line = [_along(*np.array(label.leader))] if label.leader else []
            taken, written = np.vstack([taken, box, *line]), np.vstack([written, box])
    return labels
