"""Makes noise.json: outcome probabilities of small noisy schedules, from QuTiP's master equation.

Run `python3 noise.py` in this folder. Everything is in a plain Fock basis, with no displaced frame and no trajectories.
The noise is far stronger than any real device's, so that each source moves the probabilities visibly.
"""
import cmath
import json
import math
from pathlib import Path
from typing import Any

import numpy
import qutip

Json = dict[str, Any]

SOURCES = ["PhotonLoss", "ModeHeating", "ModeDephasing", "QubitDecay", "QubitHeating", "QubitDephasing", "ReadoutError"]
LEVELS = 34
RADIANS = 2e-9 * math.pi  # from hertz to radians a sample
FULL_SCALE_HZ = 0.1 / RADIANS
INPUT = [0.6, 0.48, 0.64j]


def make_target(qubit: Json, kerr_hz: float, dispersive: list[Json]) -> Json:
    line = {"full_scale_hz": FULL_SCALE_HZ, "pulse_ns": 4}
    return {
        "format": "qcst-target", "version": 1, "name": "noisy",
        "timing": {"sample_ns": 1, "granularity": 1, "min_pulse": 1, "feedback_latency_ns": 0},
        "modes": [{"name": "m", "frequency_hz": 5e9, "kerr_hz": kerr_hz,
                   "t1_us": 1.5, "t2_us": 1.2, "thermal_population": 0.25}],
        "qubits": [{"name": "q", "frequency_hz": 6e9, "t1_us": 0.8, "t2_us": 0.6, "thermal_population": 0.2,
                    "readout": {"duration_ns": 30, "error_0": 0.03, "error_1": 0.08}, **qubit}],
        "dispersive": dispersive,
        "channels": [{"name": "m", "kind": "mode", "mode": "m", **line},
                     {"name": "q", "kind": "qubit", "qubit": "q", **line},
                     {"name": "qm", "kind": "longitudinal", "qubit": "q", "mode": "m", **line}],
    }


def play(t: int, channel: str, amplitude: float, phase: float = 0, condition: str | None = None) -> Json:
    return {"t": t, "op": "play", "channel": channel, "waveform": "flat", "amplitude": amplitude, "phase": phase,
            **({"if": condition} if condition else {})}


def measure(t: int, bit: str) -> Json:
    return {"t": t, "op": "measure", "qubit": "q", "bit": bit}


def make_schedule(instructions: list[Json]) -> Json:
    return {
        "format": "qcst-schedule", "version": 1, "target": "noisy", "duration": instructions[-1]["t"] + 30,
        "waveforms": {"flat": {"i": [1] * 16, "q": [0] * 16}},
        "instructions": instructions,
        "outputs": {"k": {"linear": {"a": 1, "b": 2}}},
    }


def cases() -> dict[str, tuple[Json, Json]]:
    coupling = [{"qubit": "q", "mode": "m", "chi_hz": -1.2e6, "chi_prime_hz": 2e4}]
    transmon = make_schedule([
        play(0, "q", 0.98), play(16, "m", 0.9, 0.4), play(62, "m", -0.9, 0.2), play(78, "q", 0.98, 1), measure(94, "a"),
        play(124, "q", 0.9, 2, "a"), play(140, "q", 0.98), play(156, "m", 0.5, 2), play(200, "q", 0.98, -2),
        measure(216, "b")])
    longitudinal = make_schedule([
        play(0, "q", 0.98), play(8, "m", 0.7, 1), play(16, "qm", 0.5), play(60, "qm", -0.3, 0.5),
        play(72, "q", 0.98, 1), measure(88, "a"), play(118, "q", 0.98, 0.5), play(134, "qm", 0.25, 2),
        play(140, "m", 0.4, 0, "a"), play(170, "q", 0.98), measure(186, "b")])
    return {"transmon": (make_target({"anharmonicity_hz": -50e6}, -5e4, coupling), transmon),
            "longitudinal": (make_target({}, 0, []), longitudinal)}


def heating_dephasing(target: Json) -> float:
    """How fast, per microsecond, a warm qubit's jumps dephase the mode: the slow eigenvalue of its rate equations."""
    qubit = target["qubits"][0]
    up, down = (share / qubit["t1_us"] for share in (qubit["thermal_population"], 1 - qubit["thermal_population"]))
    turn = sum(2e-6j * math.pi * coupling["chi_hz"] for coupling in target["dispersive"])
    return -float(max(numpy.linalg.eigvals([[-up, down], [up, -down - turn]]).real))


class Model:
    """The Hamiltonian and the Lindblad operators of one qubit and one mode, with the sample as the unit of time."""

    def __init__(self, target: Json, sources: list[str]) -> None:
        mode, qubit = target["modes"][0], target["qubits"][0]
        self.levels = 3 if "anharmonicity_hz" in qubit else 2
        self.a = qutip.tensor(qutip.qeye(self.levels), qutip.destroy(LEVELS))
        self.b = qutip.tensor(qutip.destroy(self.levels), qutip.qeye(LEVELS))
        self.ground = qutip.tensor(qutip.fock_dm(self.levels, 0), qutip.qeye(LEVELS))
        n, self.k = self.a.dag() * self.a, self.b.dag() * self.b
        pairs = n * (n - 1) / 2
        self.static = RADIANS * (mode["kerr_hz"] * pairs + qubit.get("anharmonicity_hz", 0) * self.k * (self.k - 1) / 2)
        for coupling in target["dispersive"]:
            self.static += RADIANS * self.k * (coupling["chi_hz"] * n + coupling["chi_prime_hz"] * pairs)
        jumps = {
            "PhotonLoss": ((1 + mode["thermal_population"]) / mode["t1_us"], self.a),
            "ModeHeating": (mode["thermal_population"] / mode["t1_us"], self.a.dag()),
            "ModeDephasing": (2 / mode["t2_us"] - 1 / mode["t1_us"] - 2 * heating_dephasing(target), n),
            "QubitDecay": ((1 - qubit["thermal_population"]) / qubit["t1_us"], self.b),
            "QubitHeating": (qubit["thermal_population"] / qubit["t1_us"], self.b.dag() * self.ground),
            "QubitDephasing": (2 / qubit["t2_us"] - 1 / qubit["t1_us"], self.k),
        }
        self.jumps = [math.sqrt(rate / 1000) * jump for name, (rate, jump) in jumps.items() if name in sources]
        misread = "ReadoutError" in sources
        self.errors = [qubit["readout"][key] if misread else 0 for key in ("error_0", "error_1")]

    def hamiltonian(self, plays: list[Json]) -> Any:
        raising = {"m": self.a.dag(), "q": self.b.dag() / 2, "qm": (1 - 2 * self.k) * self.a.dag()}
        total = self.static
        for item in plays:
            term = RADIANS * FULL_SCALE_HZ * cmath.rect(item["amplitude"], -item["phase"]) * raising[item["channel"]]
            total = total + term + term.dag()
        return total

    def read(self, rho: Any, value: int) -> Any:
        excited = 1 - self.ground
        chances = (self.errors[0], 1 - self.errors[1]) if value else (1 - self.errors[0], self.errors[1])
        return chances[0] * self.ground * rho * self.ground + chances[1] * excited * rho * excited


def probabilities(model: Model, instructions: list[Json]) -> list[float]:
    """The chance of each value of a + 2b."""
    plays = [item for item in instructions if item["op"] == "play"]
    times = sorted({item["t"] for item in instructions} | {item["t"] + 16 for item in plays})
    state = sum(c * qutip.tensor(qutip.basis(model.levels, 0), qutip.basis(LEVELS, n)) for n, c in enumerate(INPUT))
    branches: list[tuple[dict[str, int], Any]] = [({}, qutip.ket2dm(state))]
    options = qutip.Options(atol=1e-12, rtol=1e-11, nsteps=100_000, normalize_output=False, tidy=False)
    for start, end in zip(times, times[1:]):
        evolved = []
        for bits, rho in branches:
            sounding = [p for p in plays if p["t"] <= start < p["t"] + 16 and ("if" not in p or bits[p["if"]])]
            result = qutip.mesolve(model.hamiltonian(sounding), rho, [start, end], model.jumps, options=options)
            evolved.append((bits, result.states[-1]))
        branches = evolved
        for item in instructions:
            if item["op"] == "measure" and item["t"] == end:
                branches = [({**bits, item["bit"]: v}, model.read(rho, v)) for v in (0, 1) for bits, rho in branches]
    return [round(rho.tr().real, 9) for _, rho in branches]


def main() -> None:
    choices: dict[str, list[str]] = {"None": [], "All": SOURCES, **{source: [source] for source in SOURCES}}
    results = {
        name: {"target": target, "schedule": schedule, "probabilities": {
            label: probabilities(Model(target, sources), schedule["instructions"])
            for label, sources in choices.items()}}
        for name, (target, schedule) in cases().items()}
    lines = [f' "{name}": {{\n' + ",\n".join(f'  "{key}": {json.dumps(value)}' for key, value in case.items()) + "\n }"
             for name, case in results.items()]
    Path(__file__).with_name("noise.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
