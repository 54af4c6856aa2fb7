"""A file of timings read by pandas, and its two classes compared by scipy.

    scipy_driver.py measure SAMPLES.csv

The output is a JSON object. Its `seconds` cover the reading, but not start-up.
"""

import json
import sys
from time import perf_counter

import pandas
from scipy.stats import ks_2samp


def measure(file: str) -> dict[str, float]:
    start = perf_counter()
    # Categories are read and grouped much faster than the default strings.
    table = pandas.read_csv(file, dtype={"class": "category"})
    groups = table.groupby("class", observed=True)[table.columns[1]]
    result = ks_2samp(*(times.to_numpy() for _, times in groups))
    seconds = perf_counter() - start
    return {
        "gap": float(result.statistic),
        "p_value": float(result.pvalue),
        "seconds": seconds,
    }


def main() -> None:
    match sys.argv[1:]:
        case ["measure", file]:
            print(json.dumps(measure(file)))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
