"""Mixed-state tomography of Q samples. Each method is told the log likelihood to reach."""
import math
from typing import Callable

import numpy as np
import threadpoolctl
from scipy import optimize

from timing import Array, Clock, Json, complex_values

MOST_ITERATIONS = 20_000


class Likelihood:
    """The samples' log likelihood, and the operator R = Σ |α⟩⟨α| / ⟨α|ρ|α⟩ that is its gradient."""

    def __init__(self, alphas: Array, levels: int) -> None:
        steps = np.column_stack([np.exp(-abs(alphas) ** 2 / 2), alphas[:, None] / np.sqrt(np.arange(1, levels))])
        self.kets = np.cumprod(steps, axis=1)  # ⟨n|α⟩
        self.bras, self.scratch = self.kets.conj(), np.empty_like(self.kets)

    def value(self, rho: Array) -> float:
        np.matmul(self.bras, rho, out=self.scratch)
        self.chances = np.einsum("in,in->i", self.scratch.view(float), self.bras.view(float))
        return float(np.log(self.chances).sum() - len(self.chances) * math.log(math.pi))

    def gradient(self) -> Array:
        """At the state last given to `value`."""
        np.multiply(self.bras.view(float), 1 / self.chances[:, None], out=self.scratch.view(float))
        r: Array = self.kets.T @ self.scratch
        return r


class Reached(Exception):
    """Carries a state out of the optimiser."""


def by_iteration(likelihood: Likelihood, levels: int, goal: float) -> Array:
    rho: Array = np.eye(levels, dtype=complex) / levels
    for _ in range(MOST_ITERATIONS):
        if likelihood.value(rho) >= goal:
            break
        r = likelihood.gradient()
        rho = r @ rho @ r
        rho = rho / rho.trace().real
    return rho


def by_lbfgs(likelihood: Likelihood, levels: int, goal: float) -> Array:
    """Over the matrix T in ρ = T T† / tr T T†."""
    def cost(parts: Array) -> tuple[float, Array]:
        root = parts.view(complex).reshape(levels, levels)
        trace = parts @ parts
        rho = root @ root.conj().T / trace
        value = likelihood.value(rho)
        if value >= goal:
            raise Reached(rho)
        slope = 2 * (likelihood.gradient() @ root / len(likelihood.chances) - root) / trace
        return -value / len(likelihood.chances), -slope.ravel().view(float)

    start = (np.eye(levels, dtype=complex) / math.sqrt(levels)).ravel().view(float)
    try:
        found = optimize.minimize(cost, start, jac=True, method="L-BFGS-B", options={"ftol": 0, "gtol": 0})
    except Reached as reached:
        rho: Array = reached.args[0]
        return rho
    root = found.x.view(complex).reshape(levels, levels)
    rho = root @ root.conj().T / (found.x @ found.x)
    return rho


def timed(method: Callable[[Likelihood, int, float], Array], work: Json, clock: Clock) -> Array:
    """Returns the log likelihood, followed by the elements of ρ, from an untimed run that climbs as high as we did."""
    alphas, levels = complex_values(work["samples"]), work["levels"]
    for threads in (1, None):
        with threadpoolctl.threadpool_limits(threads):
            clock.best(lambda: method(Likelihood(alphas, levels), levels, work["likelihood"] - work["slack"]))
    likelihood = Likelihood(alphas, levels)
    rho = method(likelihood, levels, work["likelihood"])
    return np.append(likelihood.value(rho), rho)


def iterate(work: Json, clock: Clock) -> Array:
    return timed(by_iteration, work, clock)


def lbfgs(work: Json, clock: Clock) -> Array:
    return timed(by_lbfgs, work, clock)
