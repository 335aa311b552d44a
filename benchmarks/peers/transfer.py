"""The transfer at gate level. Each function returns the amplitudes [k, j] of the registers with the mode in vacuum."""
import math
import os
from functools import partial

import numpy as np
import qutip
import threadpoolctl
from scipy import fft, special

from timing import Array, Clock, Json, complex_values, fewest

FOCK_LEVELS = range(30, 201, 5)
GRID_POINTS = (64, 80, 96, 112, 128, 144, 160, 192, 224, 256)


class Registers:
    """What both registers have in common."""

    def __init__(self, work: Json) -> None:
        size = 1 << work["bits"]
        signed = fft.fftfreq(size, 1 / size)
        self.positions: Array = (np.arange(size) - (size - 1) / 2) * work["spacing"]
        self.lattice: Array = math.pi * signed / (size * work["spacing"])
        window = np.exp(-self.positions ** 2 / 2)
        self.window: Array = window / np.linalg.norm(window)
        turn = np.exp(1j * math.pi * (size - 1) * signed / size)
        self.final_phases: Array = np.outer(turn, turn)


def displacements(alphas: Array, levels: int) -> Array:
    """D(α) transposed, for each α. One exponential serves both α and −α."""
    known: dict[complex, Array] = {}
    for alpha in alphas:
        known[alpha] = known[-alpha].conj().T if -alpha in known else qutip.displace(levels, alpha).full().T
    return np.array(list(known.values()))


def by_matrices(registers: Registers, fock: Array, levels: int) -> Array:
    first, second = displacements(0.5j * registers.positions, levels), displacements(-registers.positions, levels)
    third, fourth = displacements(-registers.lattice / 2, levels), displacements(-1j * registers.lattice, levels)

    # The first index is that of the register which controls the next displacement.
    state = registers.window[:, None] * (fock @ first[:, :len(fock)])
    state = registers.window[:, None, None] * (state @ second)
    state = fft.fft2(np.ascontiguousarray(state.swapaxes(0, 1)) @ first, axes=(0, 1), norm="ortho", workers=-1)
    state = np.ascontiguousarray((state @ third).swapaxes(0, 1)) @ fourth
    stored: Array = np.einsum("kjn,jn->kj", state, third[:, :, 0]) * registers.final_phases
    return stored


def by_ffts(registers: Registers, fock: Array, points: int, workers: int = 1) -> Array:
    step = math.sqrt(2 * math.pi / points)
    x = fft.fftfreq(points, 1 / points) * step  # both q and p, with the origin first
    vacuum = math.sqrt(step) * math.pi ** -0.25 * np.exp(-x ** 2 / 2)
    hermite = [special.eval_hermite(n, x) / math.sqrt(2 ** n * math.factorial(n)) for n in range(len(fock))]
    wave = vacuum * (fock @ hermite)

    def kick(amounts: Array) -> Array:
        """D(i·amount) on a wavefunction of q, or D(−amount) on one of p."""
        phases: Array = np.exp(1j * math.sqrt(2) * np.outer(amounts, x))
        return phases

    in_place = {"norm": "ortho", "overwrite_x": True, "workers": workers}
    first, third = kick(registers.positions / 2), kick(registers.lattice / 2)
    state = fft.fft(registers.window[:, None] * first * wave, **in_place)
    state = fft.ifft((registers.window[:, None] * kick(registers.positions))[:, None] * state, **in_place)
    state *= first
    state = fft.fftn(state, **in_place)  # both inverse QFTs, and q to p
    state *= third
    state = fft.ifft(state, **in_place)
    state *= kick(-registers.lattice)[:, None]

    # The last displacement moves the vacuum that is projected on, which spares a transform of the whole state.
    bras = fft.fft(third * vacuum, **in_place)
    stored: Array = (state.swapaxes(0, 1) @ bras[:, :, None])[:, :, 0].T * registers.final_phases
    return stored


def with_matrices(work: Json, clock: Clock) -> Array:
    run = partial(by_matrices, Registers(work), complex_values(work["state"]))
    with threadpoolctl.threadpool_limits(1):
        levels = fewest(FOCK_LEVELS, run, work)
        clock.best(partial(run, levels))
    clock.note = f"{levels} levels"
    return clock.best(partial(run, levels))


def with_ffts(work: Json, clock: Clock) -> Array:
    run = partial(by_ffts, Registers(work), complex_values(work["state"]))
    points = fewest(GRID_POINTS, run, work)
    clock.note = f"{points} points"

    # A transform is fastest on a power of two, so that is tried too, and each with one thread and with all.
    for size in {points, 1 << (points - 1).bit_length()}:
        for workers in {1, os.cpu_count() or 1}:
            clock.best(partial(run, size, workers))
    return run(points)
