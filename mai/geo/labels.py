"""Where to write names on a map so that none covers another, or a mark."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mai.domain.arrays import Flags, Floats

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # least x, least y, greatest x, greatest y

# Right, left, above and below come first, as they read best; then the slants.
_ANGLES = np.radians([0, 180, 270, 90, 315, 225, 45, 135, *range(15, 360, 45), *range(30, 360, 45)])
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_TO_EDGE = _DIRECTIONS / np.abs(_DIRECTIONS).max(axis=1, keepdims=True)
_STEP, _SPARED = 4, 1.5
_PATIENCE = 10  # spots tried in search of a clear line
_NO_LEADER = 4  # a name this close to its mark needs no line to it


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

    @property
    def box(self) -> Box:
        across, down = self.width / 2, self.height / 2
        return self.x - across, self.y - down, self.x + across, self.y + down


def text_width(text: str, size: float) -> float:
    """An estimate that holds for the usual Japanese sans-serif fonts."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1
    return (
        0.34 if letter in "iljtfr '-.,()I" else 0.9 if letter in "mwMW" else 0.7 if letter.isupper() else 0.6
    )


def _overlaps(boxes: Floats, others: Floats) -> Flags:
    """For each of `boxes`, whether it overlaps any of `others`."""
    a, b = boxes.T[:, :, None], others.T[:, None, :]
    found: Flags = ((a[0] < b[2]) & (b[0] < a[2]) & (a[1] < b[3]) & (b[1] < a[3])).any(axis=1)
    return found


def _along(start: Floats, end: Floats) -> Floats:
    """A line as a row of small boxes."""
    count = 1 + int(math.dist(start, end) / _STEP)
    points = start + np.arange(count + 1)[:, None] * (end - start) / count
    return np.concatenate([points - 0.5, points + 0.5], axis=1)


def _spots(name: Name, half: Floats) -> Iterator[tuple[float, Floats, Floats]]:
    """Ring by ring outwards: the gap, where a line from the place would end, and the text's middles."""
    place = np.array([name.place])
    if not name.clearance:
        yield 0, place, place
    for gap in range(1, int(name.reach), _STEP):
        ends = place + _DIRECTIONS * (name.clearance + gap)
        yield gap, ends, ends + half * _TO_EDGE


def _place(name: Name, frame: Point, taken: Floats, written: Floats) -> Label | None:
    """The nearest free spot whose line crosses none of the names `written`, or failing that the nearest."""
    width, height = text_width(name.text, name.size) * (1.06 if name.bold else 1) + 2, name.size * 1.2
    half, crossing = np.array([width, height]) / 2, []
    for gap, ends, middles in _spots(name, half):
        boxes = np.concatenate([middles - half, middles + half], axis=1)
        inside = ((middles >= half) & (middles + half <= frame)).all(axis=1)
        for at in np.flatnonzero(inside & ~_overlaps(boxes, taken)):
            (x, y), (end_x, end_y) = middles[at].tolist(), ends[at].tolist()
            leader = (name.place, (end_x, end_y)) if gap > (_NO_LEADER if name.clearance else 0) else None
            label = Label(name.code, name.text, x, y, width, height, name.size, name.bold, leader)
            if not leader or not _overlaps(_along(*np.array(leader)), written).any():
                return label
            crossing.append(label)
        if len(crossing) > _PATIENCE:
            break
    return next(iter(crossing), None)


def place_labels(names: Sequence[Name], frame: Point, obstacles: Sequence[Box] = ()) -> list[Label]:
    """Earlier names get the better spots. One with no room inside `frame` is left out."""
    taken, written = np.array(obstacles, dtype=float).reshape(-1, 4), np.empty((0, 4))
    # A name over another's place, or close by its mark, would be read as that place's.
    places = np.reshape([name.place for name in names], (-1, 2))
    radii = np.reshape(
        [name.clearance + _NO_LEADER if name.clearance else _SPARED for name in names], (-1, 1)
    )
    spared = np.concatenate([places - radii, places + radii], axis=1)
    labels = []
    for at, name in enumerate(names):
        if label := _place(name, frame, np.concatenate([taken, spared[:at], spared[at + 1 :]]), written):
            labels.append(label)
            box = [label.box]
            line = [_along(*np.array(label.leader))] if label.leader else []
            taken, written = np.concatenate([taken, box, *line]), np.concatenate([written, box])
    return labels


def beside(place: Point, gap: float, size: Point, frame: Point, others: Sequence[Box]) -> Point:
    """The middle of a box of `size` that must stand by `place`, where it covers least of `others`."""
    half = np.divide(size, 2)
    middles = np.clip(place + _DIRECTIONS * gap + half * _TO_EDGE, half, frame - half)
    own = (place[0] - gap / 2, place[1] - gap / 2, place[0] + gap / 2, place[1] + gap / 2)
    boxes = np.array([own, *others])
    shared = np.minimum((middles + half)[:, None], boxes[:, 2:]) - np.maximum(
        (middles - half)[:, None], boxes[:, :2]
    )
    x, y = middles[shared.clip(0).prod(axis=2).sum(axis=1).argmin()].tolist()
    return x, y
