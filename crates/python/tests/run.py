"""Builds the wheel, installs it in a fresh environment, and runs pytest there.

    python3 crates/python/tests/run.py [--tools-only | ARGUMENTS OF PYTEST]

`cargo test --workspace` runs this. Everything goes under `target/python`: `tools` has the pinned
packages of `requirements.txt`, and `fresh` has the wheel and sees the tools.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
FOLDER = ROOT / "target" / "python"
REQUIREMENTS = Path(__file__).with_name("requirements.txt")


def place(environment: Path, name: str) -> Path:
    prefixes = {"base": str(environment), "platbase": str(environment)}
    return Path(sysconfig.get_path(name, "venv", prefixes))


def python(environment: Path) -> Path:
    return place(environment, "scripts") / "python"


def run(*command: str | Path) -> None:
    if code := subprocess.run(command, cwd=ROOT, check=False).returncode:
        sys.exit(code)


def install_tools() -> Path:
    tools = FOLDER / "tools"
    stamp, wanted = tools / "installed.txt", f"{sys.version}\n{tools}\n{REQUIREMENTS.read_text()}"
    if not stamp.exists() or stamp.read_text() != wanted:
        venv.create(tools, clear=True, with_pip=True, symlinks=os.name != "nt")
        run(python(tools), "-m", "pip", "install", "--quiet", "--requirement", REQUIREMENTS)
        stamp.write_text(wanted)
    return tools


def build_wheel(tools: Path) -> Path:
    """A debug build, which shares its dependencies with cargo's tests."""
    wheels = FOLDER / "wheels"
    shutil.rmtree(wheels, ignore_errors=True)
    run(place(tools, "scripts") / "maturin", "build", "--quiet", "--profile=dev", "--out", wheels)
    [wheel] = wheels.glob("*-abi3-*.whl")
    return wheel


def install(wheel: Path, tools: Path) -> Path:
    fresh = FOLDER / "fresh"
    venv.create(fresh, clear=True, symlinks=os.name != "nt")
    run(python(tools), "-m", "pip", "--python", python(fresh), "install", "-q", "--no-index", wheel)
    # Before it sees the tools, since the package must need none of them.
    run(python(fresh), "-I", "-c", "import timeveil.asgi, timeveil.wsgi")
    (place(fresh, "purelib") / "tools.pth").write_text(f"{place(tools, 'purelib')}\n")
    return fresh


def main() -> None:
    if sys.version_info < (3, 11):
        sys.exit("the tools of these tests need Python 3.11 or later")
    os.environ["PIP_DISABLE_PIP_VERSION_CHECK"] = "1"
    tools = install_tools()
    if sys.argv[1:] != ["--tools-only"]:
        run(python(install(build_wheel(tools), tools)), "-m", "pytest", "--quiet", *sys.argv[1:])


if __name__ == "__main__":
    main()
