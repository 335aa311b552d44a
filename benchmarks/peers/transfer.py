"""The transfer at gate level. Each function returns the amplitudes [k, j] of the registers with the mode in vacuum."""
import math
import os

import numpy as np
import qutip
from scipy import fft, special

from timing import Array, Clock, Json, complex_values

FOCK_LEVELS = 200
GRID_POINTS = 256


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


def displacements(alphas: Array) -> Array:
    """D(α) transposed, for each α. One exponential serves both α and −α."""
    known: dict[complex, Array] = {}
    for alpha in alphas:
        known[alpha] = known[-alpha].conj().T if -alpha in known else qutip.displace(FOCK_LEVELS, alpha).full().T
    return np.array(list(known.values()))


def by_matrices(work: Json) -> Array:
    registers, fock = Registers(work), complex_values(work["state"])
    first, second = displacements(0.5j * registers.positions), displacements(-registers.positions)
    third, fourth = displacements(-registers.lattice / 2), displacements(-1j * registers.lattice)

    # The first index is that of the register which controls the next displacement.
    state = registers.window[:, None] * (fock @ first[:, :len(fock)])
    state = registers.window[:, None, None] * (state @ second)
    state = fft.fft2(np.ascontiguousarray(state.swapaxes(0, 1)) @ first, axes=(0, 1), norm="ortho", workers=-1)
    state = np.ascontiguousarray((state @ third).swapaxes(0, 1)) @ fourth
    stored: Array = np.einsum("kjn,jn->kj", state, third[:, :, 0]) * registers.final_phases
    return stored


def by_ffts(work: Json) -> Array:
    registers, fock = Registers(work), complex_values(work["state"])
    step = math.sqrt(2 * math.pi / GRID_POINTS)
    x = fft.fftfreq(GRID_POINTS, 1 / GRID_POINTS) * step  # both q and p, with the origin first
    vacuum = math.sqrt(step) * math.pi ** -0.25 * np.exp(-x ** 2 / 2)
    hermite = [special.eval_hermite(n, x) / math.sqrt(2 ** n * math.factorial(n)) for n in range(len(fock))]
    wave = vacuum * (fock @ hermite)

    def kick(amounts: Array) -> Array:
        """D(i·amount) on a wavefunction of q, or D(−amount) on one of p."""
        phases: Array = np.exp(1j * math.sqrt(2) * np.outer(amounts, x))
        return phases

    in_place = {"norm": "ortho", "overwrite_x": True, "workers": os.cpu_count()}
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
    return clock.best(lambda: by_matrices(work))


def with_ffts(work: Json, clock: Clock) -> Array:
    return clock.best(lambda: by_ffts(work))
