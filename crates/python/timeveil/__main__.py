"""The `timeveil` program, which is also `python -m timeveil`."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the program on the process's arguments, and return its exit code."""
    # The program has its own use for Ctrl-C, and Python's handler would raise once it has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["timeveil", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
