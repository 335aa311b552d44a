"""Mixed-state tomography of displaced parities, by accelerated gradient steps projected back onto the states."""
import numpy as np
from scipy.special import eval_genlaguerre, gammaln

from timing import Array, Clock, Json, complex_values

MOST_STEPS = 5000


def operators(points: Array, levels: int) -> Array:
    """D(2α)(−1)ⁿ at each point, as a row of real numbers. Points at one radius share their polynomials."""
    squares, ring = np.unique(np.round(4 * abs(points) ** 2, 9), return_inverse=True)
    m, n = np.tril_indices(levels)
    x = np.maximum(squares[:, None], 1e-300)
    size = np.exp((gammaln(n + 1) - gammaln(m + 1) + (m - n) * np.log(x) - x) / 2)
    radial = (-1.0) ** n * size * eval_genlaguerre(n, m - n, x)
    lower = radial[ring] * np.exp(1j * np.angle(points)[:, None] * np.arange(levels))[:, m - n]

    # A Hermitian matrix is held as its real part plus its imaginary part, which keeps dot products.
    rows = np.empty((len(points), levels, levels))
    rows[:, n, m], rows[:, m, n] = lower.real - lower.imag, lower.real + lower.imag
    return rows.reshape(len(points), -1)


def nearest_state(packed: Array) -> Array:
    values, vectors = np.linalg.eigh(unpacked(packed))
    shifts = (np.cumsum(values[::-1]) - 1) / np.arange(1, len(values) + 1)
    rho = (vectors * np.maximum(values - shifts.max(), 0)) @ vectors.conj().T
    return np.ravel(rho.real + rho.imag)


def unpacked(packed: Array) -> Array:
    square = packed.reshape(round(len(packed) ** 0.5), -1)
    return np.asarray((square + square.T) / 2 + 1j * (square - square.T) / 2)


def climb(work: Json) -> Array:
    """Goes on until the log likelihood reaches the goal. Returns the elements of ρ."""
    rows = work["contrast"] / 2 * operators(complex_values(work["points"]), work["levels"])
    even = np.array(work["even"])
    odd = work["shots"] - even

    def likelihood(chances: Array) -> float:
        return float(even @ np.log(chances) + odd @ np.log1p(-chances))

    state = np.eye(work["levels"]).ravel() / work["levels"]
    chances = 0.5 + rows @ state
    ahead, ahead_chances, step, run = state, chances, 1 / even.sum(), 0
    for _ in range(MOST_STEPS):
        slope = (even / ahead_chances - odd / (1 - ahead_chances)) @ rows
        while True:
            trial = nearest_state(ahead + step * slope)
            trial_chances, move = 0.5 + rows @ trial, trial - ahead
            if likelihood(trial_chances) >= likelihood(ahead_chances) + slope @ move - move @ move / (2 * step):
                break
            step /= 2
        run = run + 1 if likelihood(trial_chances) > likelihood(chances) else 0
        push = run / (run + 3)
        ahead = trial + push * (trial - state)
        ahead_chances = np.clip(trial_chances + push * (trial_chances - chances), 1e-6, 1 - 1e-6)
        state, chances, step = trial, trial_chances, 1.3 * step
        if likelihood(chances) >= work["goal"]:
            break
    return unpacked(state).ravel()


def fit(work: Json, clock: Clock) -> Array:
    return clock.best(lambda: climb(work))
