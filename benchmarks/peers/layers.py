"""Searches for the ECD layers that prepare a state, with adjoint gradients in the eigenbasis of a + a†."""
import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits

from timing import Array, Clock, Json, complex_values

PATIENCE, LEAST_GAIN = 25, 2e-4


class Cost:
    """log(infidelity + weight at the cutoff) + price · Σ|β|, for a batch of points (θ, φ, Re α, Im α for each step)."""

    def __init__(self, work: Json, real: type) -> None:
        self.work, self.real, self.kind = work, real, np.result_type(real, np.complex64)
        self.target = complex_values(work["target"]).astype(self.kind)
        self.roots: Array = np.sqrt(np.arange(1, len(self.target)), dtype=real)
        values, vectors = eigh_tridiagonal(np.zeros(len(self.target)), self.roots.astype(float))
        self.values, self.forth = values.astype(real), vectors.astype(self.kind)
        self.back = np.ascontiguousarray(self.forth.T)

        # The last step displaces both levels of the qubit the same way.
        self.signs: Array = np.ones((len(work["starts"][0]) // 4, 1, 2, 1), dtype=real)
        self.signs[:-1, :, 1] = -1

    def displace(self, state: Array, powers: Array, inverse_powers: Array, turns: Array) -> Array:
        pairs = (state * inverse_powers).reshape(-1, len(self.values)) @ self.forth
        pairs *= turns.reshape(pairs.shape)
        return np.asarray((pairs @ self.back).reshape(state.shape) * powers)

    def gates(self, theta: Array, phi: Array, alpha: Array) -> tuple[Array, Array, Array]:
        """The qubit's rotations, the powers of iα/|α|, and the phases in the eigenbasis, for every step at once."""
        rotations = np.empty(theta.shape + (2, 2), dtype=self.kind)
        axis = np.sin(theta / 2) * np.exp(1j * phi)
        rotations[..., 0, 0] = rotations[..., 1, 1] = np.cos(theta / 2)
        rotations[..., 0, 1], rotations[..., 1, 0] = -1j * axis.conj(), -1j * axis
        angles = (np.angle(alpha) + np.pi / 2)[..., None, None] * np.arange(len(self.values), dtype=self.real)
        return rotations, self.phasor(angles), self.phasor(-abs(alpha)[..., None, None] * self.signs * self.values)

    def phasor(self, angles: Array) -> Array:
        """The real sine and cosine are vectorised, and the complex exponential is not."""
        result = np.empty(angles.shape, dtype=self.kind)
        result.real, result.imag = np.cos(angles), np.sin(angles)
        return result

    def __call__(self, points: Array) -> tuple[Array, Array, Array]:
        """The cost, its gradient, and the infidelity with the weight at the cutoff."""
        theta, phi, re, im = points.reshape(len(points), -1, 4).transpose(2, 1, 0)
        steps, top = len(theta), slice(-self.work["guard"], None)
        rotations, powers, turns = self.gates(theta, phi, re + 1j * im)
        inverse_powers, inverse_turns, inverses = powers.conj(), turns.conj(), rotations.conj().swapaxes(-1, -2)

        states = np.zeros((steps + 1, len(points), 2, len(self.values)), dtype=self.kind)
        states[0, :, 0, 0] = 1
        for k in range(steps):
            states[k + 1] = self.displace(rotations[k] @ states[k], powers[k], inverse_powers[k], turns[k])

        adjoints = np.empty_like(states)
        adjoints[-1] = states[-1]
        adjoints[-1, :, 0] -= (states[-1, :, 0] @ self.target.conj())[:, None] * self.target
        loss = (abs(adjoints[-1]) ** 2).sum((1, 2)) + (abs(states[1:, ..., top]) ** 2).sum((0, 2, 3))
        for k in reversed(range(steps)):
            adjoints[k + 1, ..., top] += states[k + 1, ..., top]
            adjoints[k] = inverses[k] @ self.displace(adjoints[k + 1], powers[k], inverse_powers[k], inverse_turns[k])

        gradient = self.slopes(states, adjoints.conj(), phi) / (loss + self.work["floor"])
        reach = np.sqrt(re[:-1] ** 2 + im[:-1] ** 2 + self.work["smoothing"] ** 2)
        gradient[2:, :-1] += 2 * self.work["price"] * np.array([re[:-1], im[:-1]]) / reach
        cost = np.log(loss + self.work["floor"]) + 2 * self.work["price"] * reach.sum(0)
        return cost, gradient.transpose(2, 1, 0).reshape(points.shape), loss

    def slopes(self, states: Array, bras: Array, phi: Array) -> Array:
        qubit = bras @ states.swapaxes(-1, -2)
        x, y = (qubit[..., 0, 1] + qubit[..., 1, 0]).imag, (qubit[..., 1, 0] - qubit[..., 0, 1]).real
        z = (qubit[..., 0, 0] - qubit[..., 1, 1]).imag
        raising = ((bras[1:, ..., 1:] * states[1:, ..., :-1]) @ self.roots * self.signs[..., 0]).sum(-1)
        lowering = ((bras[1:, ..., :-1] * states[1:, ..., 1:]) @ self.roots * self.signs[..., 0]).sum(-1)
        return np.array([np.cos(phi) * x[:-1] + np.sin(phi) * y[:-1], z[1:] - z[:-1],
                         2 * (raising - lowering).real, -2 * (raising + lowering).imag])


def best_loss(cost: Cost, points: Array) -> Array:
    costs, _, losses = cost(points)
    return losses[[costs.argmin()]]


def one_by_one(cost: Cost, starts: Array, steps: int) -> Array:
    def value_and_gradient(point: Array) -> tuple[float, Array]:
        value, gradient, _ = cost(point[None])
        return value[0], gradient[0]

    # SciPy's tolerance is relative to a cost of about 8, and is for one step.
    options = {"maxfun": steps, "maxcor": 30, "ftol": LEAST_GAIN / PATIENCE / 8}
    ends = [minimize(value_and_gradient, start, jac=True, method="L-BFGS-B", options=options).x for start in starts]
    return best_loss(cost, np.array(ends))


def together(cost: Cost, points: Array, steps: int) -> Array:
    """The compiler's own method, BFGS within a trust radius, on all the starts as one batch."""
    def dot(a: Array, b: Array) -> Array:
        return np.asarray(np.einsum("bi,bi->b", a, b)[:, None])

    inverse = np.tile(np.eye(points.shape[1], dtype=points.dtype), (len(points), 1, 1))
    value, gradient, _ = cost(points)
    earlier, radius = value, np.full((len(points), 1), 0.3, dtype=points.dtype)
    for count in range(1, steps + 1):
        step = (inverse @ gradient[..., None])[..., 0]
        full = np.sqrt(dot(step, step)) + 1e-20
        length = np.minimum(full, radius)
        step *= -length / full
        trial_value, trial_gradient, _ = cost(points + step)
        accepted = (trial_value < value)[:, None]

        change, slope = trial_gradient - gradient, np.minimum(dot(step, gradient), -1e-30)
        change += accepted * np.maximum(-0.2 * slope - dot(step, change), 0) / slope * gradient
        predicted, curvature = (inverse @ change[..., None])[..., 0], dot(step, change)
        rho = (curvature > 1e-9) / np.maximum(curvature, 1e-9)
        left = np.stack([(rho + rho * rho * dot(change, predicted)) * step - rho * predicted, -rho * step], axis=2)
        inverse += left @ np.stack([step, predicted], axis=1)

        points, gradient = points + accepted * step, np.where(accepted, trial_gradient, gradient)
        value = np.minimum(value, trial_value)
        radius = np.where(accepted, np.minimum(np.maximum(radius, 2 * length), 1.5), np.maximum(length / 2, 1e-6))
        if count % PATIENCE == 0:
            if (earlier - value).max() <= LEAST_GAIN:
                break
            earlier = value
    return best_loss(cost, points)


def with_scipy(work: Json, clock: Clock) -> Array:
    cost, starts = Cost(work, np.float64), np.array(work["starts"])
    with threadpool_limits(1):  # Matrices this small are slower on several threads.
        return clock.best(lambda: one_by_one(cost, starts, work["steps"]))


def in_step(work: Json, clock: Clock) -> Array:
    cost, starts = Cost(work, np.float32), np.array(work["starts"], dtype=np.float32)
    with threadpool_limits(1):
        return clock.best(lambda: together(cost, starts, work["steps"]))
