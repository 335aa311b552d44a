"""What the peers share: their types, and their wall times in seconds."""
import time
from typing import Any, Callable

import numpy as np

Json = dict[str, Any]
Array = np.ndarray[Any, np.dtype[Any]]

FEWEST_RUNS = 3
LEAST_SECONDS = 2
ENOUGH_SECONDS = 8


def complex_values(parts: list[float]) -> Array:
    return np.array(parts, dtype=float).view(complex)


def best(work: Callable[[], Array]) -> tuple[float, Array]:
    """The best of several runs, and the result."""
    times: list[float] = []
    while sum(times) < LEAST_SECONDS or (len(times) < FEWEST_RUNS and sum(times) < ENOUGH_SECONDS):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result
