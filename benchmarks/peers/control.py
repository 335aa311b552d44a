"""Optimises a pulse on both drives that prepares a state: by QuTiP's GRAPE, and by the compiler's method in NumPy.

Rates are in radians a sample. Each peer returns the qubit's drive at every sample, and then the mode's.
"""
import numpy as np
import qutip
from qutip.control import pulseoptim
from scipy.linalg import eigh_tridiagonal
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits

from timing import Array, Clock, Json, complex_values

QUBIT_LOWERING = np.diag(np.sqrt([1.0, 2.0]), 1)


class Reached(Exception):
    """Ends a search, and carries the point that is good enough."""


def energies(work: Json) -> Array:
    """For each level of the qubit and the mode, without the anharmonicity."""
    k, n = np.ogrid[:3, :work["levels"]]
    return np.asarray(k * n * work["chi"] + (work["kerr"] + k * work["chiPrime"]) * n * (n - 1) / 2)


def goal_state(work: Json) -> Array:
    goal, amplitudes = np.zeros((3, work["levels"]), dtype=complex), complex_values(work["target"])
    goal[0, :len(amplitudes)] = amplitudes
    return goal


def sines(work: Json, series: Json, steps: int) -> Array:
    """The matrix from a drive's coefficients to its values in the middle of each step."""
    length = work["length"]
    times = (np.arange(steps)[:, None] + 0.5) * length / steps
    waves = np.sin(np.pi * times / length * np.arange(1, series["terms"] + 1))
    return np.asarray(series["size"] / length * np.exp(-1j * series["carrier"] * times) * waves)


def drives(point: Array, matrices: list[Array]) -> list[Array]:
    parts = np.split(point, [2 * matrices[0].shape[1]])
    return [matrix @ (part[:len(part) // 2] + 1j * part[len(part) // 2:]) for matrix, part in zip(matrices, parts)]


class Kicks:
    """The compiler's cost: kicks by both drives between undriven steps, with all their matrices made in one batch."""

    def __init__(self, work: Json, steps: int) -> None:
        self.work, self.dt, levels = work, work["length"] / steps, work["levels"]
        self.matrices = [sines(work, work[name], steps) for name in ("qubit", "mode")]
        angles = energies(work) * self.dt
        angles[2] += 2 * np.arctan(work["anharmonicity"] * self.dt / 2)
        self.turn, self.goal = np.exp(-1j * angles), goal_state(work) * np.exp(-0.5j * angles)
        self.roots, depth = np.sqrt(np.arange(1, levels)), np.arange(levels)[::-1]
        self.wall = (depth < 6) * 10 / steps / 3.0 ** depth
        self.mode_basis = eigh_tridiagonal(np.zeros(levels), self.roots)
        self.qubit_basis = eigh_tridiagonal(np.zeros(3), np.sqrt([1.0, 2.0]))

    @staticmethod
    def exponentials(areas: Array, basis: tuple[Array, Array]) -> Array:
        """exp(−i(w a† + w* a)) for each w, from the eigenvectors of a + a†."""
        values, vectors = basis
        projectors = (vectors[:, None, :] * vectors[None, :, :]).reshape(-1, len(values)).T
        plain = (np.exp(-1j * abs(areas)[:, None] * values) @ projectors).reshape(len(areas), len(values), -1)
        powers = np.exp(1j * np.angle(areas)[:, None] * np.arange(len(values)))
        return np.asarray(powers[:, :, None] * plain * powers.conj()[:, None, :])

    def gentleness(self, drive: Array, chis: float) -> tuple[float, Array]:
        allowed, size = chis * abs(self.work["chi"]), abs(drive) + 1e-30
        excess = np.maximum(size / allowed - 1, 0)
        return 0.5 * np.mean(excess ** 2), excess / len(drive) / allowed * drive / size

    def __call__(self, point: Array) -> tuple[float, Array]:
        qubit, mode = drives(point, self.matrices)
        left = self.exponentials(qubit * self.dt / 2, self.qubit_basis)
        right = np.ascontiguousarray(self.exponentials(mode * self.dt, self.mode_basis).swapaxes(1, 2))
        states, adjoints = np.empty((2, len(mode), *self.goal.shape), dtype=complex)
        state = np.zeros_like(self.goal)
        state[0, 0] = 1
        for step in range(len(mode)):
            state = np.dot(left[step].dot(state), right[step], out=states[step]) * self.turn

        error = state - self.goal * np.exp(1j * np.angle(np.vdot(self.goal, state)))
        cost = np.vdot(error, error).real + (abs(states) ** 2 @ self.wall).sum()
        charges, back = states * self.wall, self.turn.conj()
        left, right = left.conj().swapaxes(1, 2), right.conj().swapaxes(1, 2)
        for step in reversed(range(len(mode))):
            error = left[step].dot(np.add(error * back, charges[step], out=adjoints[step])).dot(right[step])

        bras, ladder = adjoints.conj(), np.sqrt([1.0, 2.0])
        raised = [(bras[:, 1:] * states[:, :-1]).sum(2) @ ladder,
                  (bras[..., 1:] * states[..., :-1]).sum(1) @ self.roots]
        lowered = [(bras[:, :-1] * states[:, 1:]).sum(2) @ ladder,
                   (bras[..., :-1] * states[..., 1:]).sum(1) @ self.roots]
        gradient: list[Array] = []
        for index, (drive, rate, chis) in enumerate([(qubit, self.dt / 2, 6), (mode, self.dt, 1.2)]):
            charge, slopes = self.gentleness(drive, chis)
            slopes += 2 * rate * ((raised[index] + lowered[index]).imag + 1j * (raised[index] - lowered[index]).real)
            pulled = (slopes.conj() @ self.matrices[index]).conj()
            cost, gradient = cost + charge, gradient + [pulled.real, pulled.imag]
        return cost, np.concatenate(gradient)


def descend(cost: Kicks, point: Array, goal: float) -> Array:
    def value_and_gradient(trial: Array) -> tuple[float, Array]:
        value, gradient = cost(trial)
        if value <= goal:
            raise Reached(trial)
        return value, gradient

    try:
        options = {"maxcor": 50, "maxfun": 1500, "ftol": 0, "gtol": 0}
        return np.asarray(minimize(value_and_gradient, point, jac=True, method="L-BFGS-B", options=options).x)
    except Reached as reached:
        return np.asarray(reached.args[0])


def with_numpy(work: Json, clock: Clock) -> Array:
    def search() -> Array:
        point = np.array(work["start"])
        for steps in work["steps"]:
            point = descend(Kicks(work, steps), point, work["goal"])
        return np.concatenate(drives(point, [sines(work, work[name], work["length"]) for name in ("qubit", "mode")]))

    with threadpool_limits(1):  # Matrices this small are slower on several threads.
        return clock.best(search)


def with_grape(work: Json, clock: Clock) -> Array:
    """Each slot of four samples is free, so it has no band to keep to. Time is in thousands of samples."""
    levels, hold, unit = work["levels"], 4, 1000
    diagonal = energies(work)
    diagonal[2] += work["anharmonicity"]
    qubit, mode = np.kron(QUBIT_LOWERING, np.eye(levels)) / 2, np.kron(np.eye(3), qutip.destroy(levels).full())
    controls = [qutip.Qobj(part) for op in (qubit, mode) for part in (op.T + op, 1j * (op.T - op))]
    slots = work["length"] // hold
    start = drives(np.array(work["start"]), [sines(work, work[name], slots) for name in ("qubit", "mode")])

    def search() -> Array:
        optimiser = pulseoptim.create_pulse_optimizer(
            qutip.Qobj(np.diag(unit * diagonal.ravel())), controls, qutip.basis(3 * levels, 0),
            qutip.Qobj(goal_state(work).ravel()), num_tslots=slots, evo_time=work["length"] / unit,
            fid_err_targ=work["goal"] / 2, min_grad=1e-20, max_iter=2000, max_wall_time=900, dyn_type="UNIT",
            fid_params={"phase_option": "PSU"}, method_params={"max_metric_corr": 50})
        optimiser.dynamics.initialize_controls(unit * np.array(start).T.copy().view(float))
        found = optimiser.run_optimization().final_amps.copy().view(complex) / unit
        return np.asarray(np.repeat(found.T, hold, axis=1))

    with threadpool_limits(1):
        return clock.best(search)
