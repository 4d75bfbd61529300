"""The dashboard, and a thread that keeps a file up to date with how many workspaces are in memory."""

import os
import runpy
from pathlib import Path

from tests.browser.census import start

start(Path(os.environ["CENSUS_FILE"]))
runpy.run_path("dashboard.py")
