import re
import tomllib
from string import Formatter

import pytest

from mai.text import CATALOGUE_DIR, catalogue
from tests.conftest import ROOT

CATALOGUES = sorted(path.stem for path in CATALOGUE_DIR.glob("*.toml"))
SOURCE = "".join(
    path.read_text(encoding="utf-8") for folder in ("mai", "pages") for path in (ROOT / folder).rglob("*.py")
)


@pytest.mark.parametrize("name", CATALOGUES)
def test_every_entry_is_in_both_languages_with_the_same_blanks(name):
    for key, forms in catalogue(name).items():
        assert set(forms) - {"en_one"} == {"ja", "en"}, key
        blanks = {
            form: {part[1] for part in Formatter().parse(text) if part[1]} for form, text in forms.items()
        }
        assert blanks["ja"] == blanks["en"] >= blanks.get("en_one", set()), key


def test_every_key_written_out_in_the_source_exists():
    used = re.findall(rf'"({"|".join(CATALOGUES)})\.([\w-]+)"', SOURCE)
    files = {"csv", "xlsx", "html", "mai"}
    words = (ROOT / "mai" / "readers" / "words").glob("*.toml")
    sections = {(path.stem, key) for path in words for key in tomllib.loads(path.read_text(encoding="utf-8"))}
    assert len(used) > 400
    assert [
        f"{name}.{key}"
        for name, key in used
        if key not in catalogue(name) and key not in files and (name, key) not in sections and key[-1] != "_"
    ] == []
