"""The installed package gives a user's type checker what it needs."""

import subprocess
import sys
from pathlib import Path

USER = """
import timeveil
from timeveil.results import Witness

model = timeveil.load("m.tpa", constants={"N": 2}, timeout=3)
witness: Witness | None = model.check(notion="k-step", k=2, hide=["a"]).witness
delay: int | None = model.synth("p", aware=True).worst_delay

@timeveil.Pacer("plan.json")
async def login(user: str) -> bool:
    return True

model.check(aware=True)  # wrong
model.check(notion="past")  # wrong
model.check().worst_delay  # wrong
model.check().verdict == "valid"  # wrong
call = login(3)  # wrong
timeveil.lod("m.tpa")  # wrong
"""


def test_mypy_finds_the_wrong_lines_and_no_others():
    Path("user.py").write_text(USER)
    command = [sys.executable, "-m", "mypy", "--strict", "user.py"]
    said = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    found = {int(line.split(":")[1]) for line in said.splitlines() if ": error:" in line}
    assert found == {n for n, it in enumerate(USER.splitlines(), 1) if "# wrong" in it}, said
