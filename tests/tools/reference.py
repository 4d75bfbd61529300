"""Expected values from R: each tool's reference.R wrote the reference.json beside it."""

import json
from pathlib import Path


def from_r(tool):
    return json.loads((Path(__file__).parent / tool / "reference.json").read_bytes())
