"""Language inclusion by Mata's antichains.

    libmata_driver.py inclusion LEFT.mata RIGHT.mata

The output is a JSON object. Its `seconds` leave out start-up and files.
"""

import json
import sys
from time import perf_counter

from libmata import alphabets, parser
from libmata.nfa import nfa


def inclusion(left_file: str, right_file: str) -> dict[str, str | float]:
    alphabet = alphabets.OnTheFlyAlphabet()
    left, right = parser.from_mata([left_file, right_file], alphabet)
    start = perf_counter()
    holds = nfa.is_included(left, right, alphabet)
    seconds = perf_counter() - start
    return {"verdict": "holds" if holds else "fails", "seconds": seconds}


def main() -> None:
    match sys.argv[1:]:
        case ["inclusion", left, right]:
            print(json.dumps(inclusion(left, right)))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
