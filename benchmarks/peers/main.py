"""`main.py MODULE.FUNCTION WORK.json` prints a peer's times and result as JSON, and `main.py` the peers' versions.

A peer is a function (work, clock) -> array in any module of this folder. It hands the part that is to be timed to
`clock.best`, and does outside it whatever our side does outside its own timing.
"""
import importlib
import json
import sys
from pathlib import Path

import numpy as np
import scipy
import threadpoolctl

from timing import Clock


def versions() -> str:
    tuned = [pool for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"]
    if not tuned:
        sys.exit("NumPy has only the reference BLAS, which would flatter us. Install libopenblas0-pthread.")
    blas, qutip = tuned[0], importlib.import_module("qutip")
    return (f"QuTiP {qutip.__version__}, SciPy {scipy.__version__}, NumPy {np.__version__}, "
            f"{blas['internal_api']} {blas['version']} ({blas.get('architecture')}, {blas['num_threads']} threads)")


def measure(peer: str, file: str) -> str:
    module, function = peer.split(".")
    clock = Clock()
    result = getattr(importlib.import_module(module), function)(json.loads(Path(file).read_text()), clock)
    parts = np.ascontiguousarray(result, dtype=complex).ravel().view(float).tolist()
    times = {"seconds": clock.seconds, "processorSeconds": clock.processor_seconds}
    return json.dumps(times | {"note": clock.note, "parts": parts})


if __name__ == "__main__":
    print(measure(*sys.argv[1:]) if sys.argv[1:] else versions())
