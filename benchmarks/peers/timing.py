"""What the peers share: their types, and their clock."""
import time
from typing import Any, Callable, TypeVar

import numpy as np

Json = dict[str, Any]
Array = np.ndarray[Any, np.dtype[Any]]
Result = TypeVar("Result")

FEWEST_RUNS = 3
LEAST_SECONDS = 2
ENOUGH_SECONDS = 8


def complex_values(parts: list[float]) -> Array:
    return np.array(parts, dtype=float).view(complex)


class Clock:
    """Times a peer by the same rules as Harness/Clock.cs."""

    seconds: float
    processor_seconds: float

    def best(self, work: Callable[[], Result]) -> Result:
        """Keeps the best wall time of several runs, and the mean processor time of the later half."""
        walls: list[float] = []
        spent: list[float] = []
        while sum(spent) < LEAST_SECONDS or (len(spent) < FEWEST_RUNS and sum(spent) < ENOUGH_SECONDS):
            processor_start, start = time.process_time(), time.perf_counter()
            result = work()
            walls.append(time.perf_counter() - start)
            spent.append(time.process_time() - processor_start)
        self.seconds, self.processor_seconds = min(walls), float(np.mean(spent[len(spent) // 2:]))
        return result
