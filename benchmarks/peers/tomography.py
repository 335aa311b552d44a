"""Mixed-state tomography of Q samples by the RρR iteration."""
import math

import numpy as np

from timing import Array, Clock, Json, complex_values

MOST_ITERATIONS = 20_000


def climb(work: Json) -> Array:
    """Goes on until the log likelihood reaches the goal. Returns it, followed by the elements of ρ."""
    alphas, levels = complex_values(work["samples"]), work["levels"]
    steps = np.column_stack([np.exp(-abs(alphas) ** 2 / 2), alphas[:, None] / np.sqrt(np.arange(1, levels))])
    kets = np.cumprod(steps, axis=1)  # ⟨n|α⟩
    bras, scratch = kets.conj(), np.empty_like(kets)
    rho = np.eye(levels, dtype=complex) / levels
    for _ in range(MOST_ITERATIONS):
        np.matmul(bras, rho, out=scratch)
        chances = np.einsum("in,in->i", scratch.view(float), bras.view(float))
        likelihood = np.log(chances).sum() - len(alphas) * math.log(math.pi)
        if likelihood >= work["goal"]:
            break
        np.multiply(bras.view(float), 1 / chances[:, None], out=scratch.view(float))
        r = kets.T @ scratch
        rho = r @ rho @ r
        rho /= rho.trace().real
    return np.append(likelihood, rho)


def iterate(work: Json, clock: Clock) -> Array:
    clock.best(lambda: climb(work))
    return climb(work | work["untimed"])
