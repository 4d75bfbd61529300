"""The installed `mai` command starts the dashboard from any folder."""

import os
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tests.browser.driver import ROOT, free_port, serving
from tests.browser.test_main_job import SHAPES
from tests.conftest import unavailable


def pip(*arguments):
    offline = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([sys.executable, "-m", "pip", *arguments, *offline], check=True)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_command_draws_the_map(source, visit, tmp_path, monkeypatch):
    if source == "wheel":
        pip("wheel", ROOT, "--wheel-dir", tmp_path)
    elif not (ROOT / ".git").exists():
        unavailable("not a git checkout")
    target = tmp_path / "インストール 先"
    pip("install", next(tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}"), "--target", target)
    assert (target / "mai" / "_app" / ".streamlit" / "config.toml").is_file()

    monkeypatch.setenv("PYTHONPATH", str(target))
    port = free_port()
    command = target / "bin" / ("mai.exe" if os.name == "nt" else "mai")
    with serving([command, "--port", str(port), "--no-browser"], port, cwd=tmp_path) as server:
        visitor = visit(url=server.url).click("Try the demo (invented data)")
        expect(visitor.page.locator(SHAPES)).to_have_count(1741)
        assert not visitor.page.get_by_text("Deploy").count()  # the shipped settings are in force
