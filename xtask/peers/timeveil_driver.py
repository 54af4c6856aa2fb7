"""A check by timeveil's Python package.

    timeveil_driver.py MODEL

The output is the result's JSON object. Its `seconds` cover the reading and the check, and leave
out the start of the interpreter and the import.
"""

import json
import sys
from time import perf_counter

from timeveil import load


def main() -> None:
    start = perf_counter()
    result = load(sys.argv[1], threads=2).check(threads=2)
    seconds = perf_counter() - start
    print(json.dumps(result.to_dict() | {"seconds": seconds}))


if __name__ == "__main__":
    main()
