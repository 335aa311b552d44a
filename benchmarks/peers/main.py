"""`main.py PEER WORK.json` prints a peer's time and result as JSON. With no arguments it prints the peers' versions."""
import json
import sys
from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np
import qutip
import scipy
import threadpoolctl

import ecd
import timing
import tomography
import transfer

PEERS: dict[str, Callable[[timing.Json], timing.Array]] = {
    "transfer-qutip": transfer.with_matrices,
    "transfer-scipy": transfer.with_ffts,
    "sesolve": partial(ecd.replay, noisy=False),
    "mesolve": partial(ecd.replay, noisy=True),
    "tomography": tomography.iterate,
}


def versions() -> str:
    tuned = [pool for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"]
    if not tuned:
        sys.exit("NumPy has only the reference BLAS, which would flatter us. Install libopenblas0-pthread.")
    blas = tuned[0]
    return (f"QuTiP {qutip.__version__}, SciPy {scipy.__version__}, NumPy {np.__version__}, "
            f"{blas['internal_api']} {blas['version']} ({blas.get('architecture')}, {blas['num_threads']} threads)")


def measure(peer: str, file: str) -> str:
    """Where the work has `untimed` settings, the result comes from one more run with those."""
    work = json.loads(Path(file).read_text())
    if peer in ("sesolve", "mesolve"):
        threadpoolctl.threadpool_limits(1)  # on vectors this short, the solver loses more to threads than it gains
    seconds, result = timing.best(partial(PEERS[peer], work))
    if "untimed" in work:
        result = PEERS[peer](work | work["untimed"])
    return json.dumps({"seconds": seconds, "parts": result.astype(complex).ravel().view(float).tolist()})


if __name__ == "__main__":
    print(measure(*sys.argv[1:]) if sys.argv[1:] else versions())
