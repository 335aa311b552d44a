"""What the peers share: their types, and their clock."""
import math
import time
from typing import Any, Callable, Sequence, TypeVar

import numpy as np

Json = dict[str, Any]
Array = np.ndarray[Any, np.dtype[Any]]
Result = TypeVar("Result")

FEWEST_RUNS = 3
LEAST_SECONDS = 2
ENOUGH_SECONDS = 8


def complex_values(parts: list[float]) -> Array:
    return np.array(parts, dtype=float).view(complex)


def fewest(sizes: Sequence[int], result_at: Callable[[int], Array], work: Json) -> int:
    """The first of some sizes of grid or basis at which a peer passes the check that the row applies, or the last."""
    expected = complex_values(work["expected"])
    for size in sizes:
        result = result_at(size).ravel()
        overlap = np.vdot(result, expected)
        if abs(result * overlap / abs(overlap) - expected).max() <= work["tolerance"]:
            return size
    return sizes[-1]


class Clock:
    """Times a peer by the same rules as Harness/Clock.cs."""

    seconds = math.inf
    processor_seconds = math.inf
    note = ""

    def best(self, work: Callable[[], Result]) -> Result:
        """Keeps the best wall time of several runs, and the mean processor time of the later half.

        A peer that can work in several ways calls this for each, and is credited with its lowest times.
        """
        walls: list[float] = []
        spent: list[float] = []
        while sum(spent) < LEAST_SECONDS or (len(spent) < FEWEST_RUNS and sum(spent) < ENOUGH_SECONDS):
            processor_start, start = time.process_time(), time.perf_counter()
            result = work()
            walls.append(time.perf_counter() - start)
            spent.append(time.process_time() - processor_start)
        self.seconds = min(self.seconds, *walls)
        self.processor_seconds = min(self.processor_seconds, float(np.mean(spent[len(spent) // 2:])))
        return result
