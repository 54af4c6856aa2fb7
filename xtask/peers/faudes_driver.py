"""Opacity and synthesis by libFAUDES, for a plant whose marked states are secret.

    faudes_driver.py opacity PLANT.gen
    faudes_driver.py synthesis PLANT.gen CLOSED_LOOP.gen

The last line of output is a JSON object. Its `seconds` leave out start-up and files.
"""

import json
import sys
from time import perf_counter

import faudes

Report = dict[str, str | float]


def innocent(plant: faudes.System) -> faudes.Generator:
    """The plant with its other states marked."""
    result = faudes.Generator(plant)
    result.InjectMarkedStates(plant.States() - plant.MarkedStates())
    return result


def project(generator: faudes.Generator, events: faudes.EventSet) -> faudes.Generator:
    result = faudes.Generator()
    result.StateNamesEnabled(False)
    faudes.Project(generator, events, result)
    return result


def opacity(plant: faudes.System) -> Report:
    covers, seen = innocent(plant), plant.ObservableEvents()
    start = perf_counter()
    opaque = faudes.LanguageInclusion(project(plant, seen), project(covers, seen))
    seconds = perf_counter() - start
    return {"verdict": "opaque" if opaque else "leak", "seconds": seconds}


def safe_traces(plant: faudes.System) -> faudes.Generator:
    """The specification K: the traces of which no prefix gives the secret away."""
    estimates = project(innocent(plant), plant.ObservableEvents())
    estimates.DelStates(estimates.States() - estimates.MarkedStates())
    faudes.InvProject(estimates, plant.Alphabet())
    result = faudes.Generator()
    result.StateNamesEnabled(False)
    faudes.Product(plant, estimates, result)
    faudes.MarkAllStates(result)
    return result


def synthesis(plant: faudes.System, output: str) -> Report:
    start = perf_counter()
    specification = safe_traces(plant)
    specification_seconds = perf_counter() - start

    faudes.MarkAllStates(plant)
    closed_loop = faudes.Generator()
    closed_loop.StateNamesEnabled(False)
    start = perf_counter()
    faudes.SupConNormClosed(plant, specification, closed_loop)
    seconds = perf_counter() - start
    closed_loop.Write(output)
    return {"seconds": seconds, "specification_seconds": specification_seconds}


def main() -> None:
    # Names for subsets would cost the library much time, and nothing reads them.
    faudes.StateNamesOff()
    match sys.argv[1:]:
        case ["opacity", plant]:
            report = opacity(faudes.System(plant))
        case ["synthesis", plant, output]:
            report = synthesis(faudes.System(plant), output)
        case _:
            sys.exit(__doc__)
    print(json.dumps(report))


if __name__ == "__main__":
    main()
