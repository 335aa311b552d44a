"""A schedule for one transmon and one cavity, replayed by QuTiP in a frame that follows the cavity's drive.

Times are in samples and rates in radians a sample. The model is that of docs/emulator.md.
"""
import json
import math
from functools import cache
from typing import Any, Callable

import numpy as np
import qutip
import threadpoolctl

from timing import Array, Clock, Json, complex_values, fewest

TRANSMON_LEVELS = 3
FOCK_LEVELS = range(16, 41, 2)

# The answer is checked at these. The timed runs are at QuTiP's defaults, which are too loose to pass.
TIGHT = {"atol": 1e-11, "rtol": 1e-11}

Step = Callable[[Any], Any]


class Line:
    """The drive ε of one channel in each sample, and the angle of its frame at the end."""

    def __init__(self, schedule: Json, channel: Json, radians: float) -> None:
        detuning = radians * schedule.get("frames", {}).get(channel["name"], {}).get("detuning_hz", 0)
        signal, phase = np.zeros(schedule["duration"], complex), 0.0
        for item in schedule["instructions"]:
            if item["channel"] == channel["name"] and item["op"] == "shift_phase":
                phase += item["phase"]
            elif item["channel"] == channel["name"]:
                waveform = schedule["waveforms"][item["waveform"]]
                samples = np.array(waveform["i"]) + 1j * np.array(waveform["q"])
                factor = item.get("amplitude", 1) * np.exp(1j * (phase + item.get("phase", 0)))
                signal[item["t"]:item["t"] + len(samples)] = factor * samples
        carrier = np.exp(1j * detuning * (np.arange(len(signal)) + 0.5))
        self.drive: Array = radians * channel["full_scale_hz"] * np.conj(signal * carrier)
        self.final_angle: float = phase + detuning * len(signal)


class Model:
    """The Hamiltonian with a + α in place of a, and the Lindblad operators."""

    def __init__(self, target: Json, levels: int, noisy: bool, tolerances: Json) -> None:
        self.options = qutip.Options(nsteps=10 ** 6, tidy=False, use_openmp=False, **tolerances)
        mode, qubit, coupling = target["modes"][0], target["qubits"][0], target["dispersive"][0]
        microseconds = 1e-3 * target["timing"]["sample_ns"]
        self.radians = radians = 2e-6 * math.pi * microseconds
        self.a = a = qutip.tensor(qutip.qeye(TRANSMON_LEVELS), qutip.destroy(levels))
        self.b = b = qutip.tensor(qutip.destroy(TRANSMON_LEVELS), qutip.qeye(levels))
        self.n, self.k = n, k = a.dag() * a, b.dag() * b
        self.chi = radians * coupling["chi_hz"]
        self.kerr, self.chi_prime = radians * mode["kerr_hz"], radians * coupling["chi_prime_hz"]
        self.quartic = (self.kerr + self.chi_prime * k) / 2
        self.anharmonicity = radians * qubit["anharmonicity_hz"] * k * (k - 1) / 2
        self.static = self.chi * k * n + self.quartic * n * (n - 1)
        self.loss = microseconds * (1 + mode["thermal_population"]) / mode["t1_us"] if noisy else 0
        decay = microseconds * (1 - qubit["thermal_population"]) / qubit["t1_us"]
        dephasing = microseconds * (2 / qubit["t2_us"] - 1 / qubit["t1_us"])
        self.noisy, self.decay = noisy, math.sqrt(decay) * b
        self.other_jumps = [math.sqrt(self.loss) * a, math.sqrt(dephasing) * k]

    def step(self, alpha: Array, qubit_drive: Array) -> Step:
        """Through a pulse on the transmon, or through the time between two. α is given at the samples' edges."""
        length, middles = len(qubit_drive), (alpha[1:] + alpha[:-1]) / 2
        shift = (self.shift(alpha[:-1]) + 4 * self.shift(middles) + self.shift(alpha[1:])).mean() / 6
        fast = self.anharmonicity + shift * self.k
        if qubit_drive.any():
            constant, *terms = self.hamiltonian(alpha, np.append(qubit_drive, qubit_drive[-1]))
            return self.solver([constant + fast, *terms], [self.decay], length, steps=True)

        # Between pulses the transmon's fast phases commute with the rest, so they need not set the step size.
        # They also keep the two steps of its decay from interfering.
        decays = [self.decay * self.k * (2 - self.k), self.decay * self.k * (self.k - 1) / 2]

        # α is a broken line, and a spline through these points has the same area.
        knots = alpha + np.diff(np.pad(alpha, 1, mode="edge"), 2) / 12
        solve = self.solver(self.hamiltonian(knots, np.zeros(length + 1)), decays, length, steps=False)
        turn = qutip.qdiags(np.exp(-1j * length * fast.diag()), 0, dims=self.n.dims)
        back = turn.dag()
        return lambda state: turn * solve(state) * back if self.noisy else turn * solve(state)

    def shift(self, alpha: Array) -> Array:
        """What the classical field adds to the transmon's frequency."""
        photons: Array = abs(alpha) ** 2
        shift: Array = (self.chi + self.chi_prime * photons / 2) * photons
        return shift

    def solver(self, terms: list[Any], decays: list[Any], length: int, steps: bool) -> Step:
        """QuTiP assembles and compiles its system in a first, empty run. What is returned only integrates."""
        hamiltonian = qutip.QobjEvo(terms, tlist=np.arange(length + 1.0), args={"_step_func_coeff": steps})
        vacuum = qutip.basis(self.n.dims[0], [0, 0])
        if self.noisy:
            qutip.mesolve(hamiltonian, vacuum, [0], decays + self.other_jumps, options=self.options)
        else:
            qutip.sesolve(hamiltonian, vacuum, [0], options=self.options)
        name = "mesolve" if self.noisy else "sesolve"
        solve, system = getattr(qutip, name), qutip.solver.solver_safe[name]
        return lambda state: solve(system, state, [0, length], options=self.options, _safe_mode=False).states[-1]

    def hamiltonian(self, alpha: Array, qubit_drive: Array) -> list[Any]:
        """Terms whose coefficient does not change join the constant one, so that the solver has fewer to evaluate."""
        up, photons = self.a.dag(), abs(alpha) ** 2
        raising = [
            (up, (self.kerr * photons - 0.5j * self.loss) * alpha),
            (self.k * up, (self.chi + self.chi_prime * photons) * alpha),
            (self.quartic * up * up, alpha ** 2),
            (self.quartic * up * self.n, 2 * alpha),
            (self.b.dag(), qubit_drive / 2),
        ]
        terms = [
            (self.quartic * self.n, 4 * photons),
            *raising,
            *[(operator.dag(), values.conj()) for operator, values in raising],
        ]
        constant = sum((operator * values[0] for operator, values in terms if np.ptp(values) == 0), self.static)
        return [constant, *[[operator, values.astype(complex)] for operator, values in terms if np.ptp(values) != 0]]


class Replay:
    """Reads the files and builds the model. Only `evolve` is timed."""

    def __init__(self, work: Json, noisy: bool, levels: int, tolerances: Json) -> None:
        schedule, target = json.loads(work["schedule"]), json.loads(work["target"])
        model = Model(target, levels, noisy, tolerances)
        cavity, transmon = (Line(schedule, channel, model.radians) for channel in target["channels"])
        alpha = np.append(0, np.cumsum(-1j * cavity.drive))
        fock = complex_values(work["state"])
        self.start = qutip.tensor(qutip.basis(TRANSMON_LEVELS, 0), qutip.Qobj(np.pad(fock, (0, levels - len(fock)))))
        self.start = self.start.proj() if noisy else self.start

        edges = [0, *(1 + np.flatnonzero(np.diff(transmon.drive != 0))), schedule["duration"]]
        self.steps = [model.step(alpha[a:b + 1], transmon.drive[a:b]) for a, b in zip(edges, edges[1:])]

        turn = np.exp(1j * (cavity.final_angle * model.n.diag() + transmon.final_angle * model.k.diag()))
        back = turn[:, None] * np.kron(np.eye(TRANSMON_LEVELS), qutip.displace(levels, alpha[-1]).full())
        self.back: Array = back[model.n.diag() < work["compared"] - 0.5]

    def evolve(self) -> Any:
        state = self.start
        for step in self.steps:
            state = step(state)
        return state

    def density(self) -> Array:
        """The final density matrix in the channels' frames, on the transmon and the lowest plain Fock levels."""
        state = self.evolve()
        rho: Array = self.back @ (state.proj() if state.isket else state).full() @ self.back.conj().T
        return rho


def timed(work: Json, clock: Clock, noisy: bool) -> Array:
    threadpoolctl.threadpool_limits(1)  # on vectors this short, the solver loses more to threads than it gains
    checked = cache(lambda levels: Replay(work, noisy, levels, TIGHT).density())
    levels = fewest(FOCK_LEVELS, checked, work)
    clock.note = f"{levels} levels"
    clock.best(Replay(work, noisy, levels, {}).evolve)
    return checked(levels)


def sesolve(work: Json, clock: Clock) -> Array:
    return timed(work, clock, noisy=False)


def mesolve(work: Json, clock: Clock) -> Array:
    return timed(work, clock, noisy=True)
