"""The Python in the manual runs, and prints what the manual says."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import FIXTURES, ROOT


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "crates/python/README.md"])
def test_the_examples_are_true(page):
    """A page's `python` blocks are one script. Its output is the page's `text` blocks."""
    blocks = re.findall(
        r"^```(\w*)\n(.*?)^```$", (ROOT / page).read_text("utf-8"), re.MULTILINE | re.DOTALL
    )
    code, output = (
        "".join(text for it, text in blocks if it == kind) for kind in ("python", "text")
    )
    assert "import timeveil" in code
    shutil.copytree(FIXTURES, "fixtures")
    Path("page.py").write_text(code, "utf-8")
    run = subprocess.run(
        [sys.executable, "-Xutf8", "page.py"], capture_output=True, encoding="utf-8", check=False
    )
    assert (run.stderr, run.stdout, run.returncode) == ("", output, 0)
