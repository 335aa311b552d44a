"""One function for each command. Further keyword arguments are the command's options, with _ for -."""

import json
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, overload

from qcst._inputs import PathLike, Scratch, Source, plain, word
from qcst._results import Comparison, Compiled, DeviceFit, Estimate, Outcomes, Page, Plan, Table
from qcst._tool import Json, QcstError, QcstWarning, call_json


def targets() -> list[str]:
    """The names of the shipped targets."""
    return [one["name"] for one in call_json(["targets", "list"])["targets"]]


def target(name: PathLike) -> Json:
    """A shipped target or a target file, as a dictionary to edit."""
    return call_json(["targets", "show", word(name)])


def compile(program: Source, target: Source, out: "PathLike | None" = None, **options: object) -> Compiled:
    """Writes Q#, a pulse schedule and any exports, and verifies them. Without `out` they last as long as the result."""
    scratch = Scratch()
    folder = scratch.output(out, "compiled")
    command = ["compile", scratch.document(program, "program")]
    summary = call_json(command, target=scratch.document(target, "target"), out=folder, **options)
    return Compiled(folder, summary, scratch)


def verify(
    folder: PathLike, target: "Source | None" = None, device: "Source | None" = None, **options: object
) -> Compiled:
    """Verifies a folder as it now stands: perhaps retuned to a `target`, or played as it is on a `device`."""
    scratch = folder._scratch if isinstance(folder, (Compiled, Plan)) else Scratch()
    summary = call_json(["verify", word(folder)], **_devices(scratch, target, device), **options)
    return Compiled(Path(folder).absolute(), summary, scratch)


@overload
def run(source: Source, *, exact: Literal[True], **options: Any) -> Outcomes:
    ...


@overload
def run(source: Source, shots: int | None = None, *, exact: Literal[False] = False, **options: Any) -> Table:
    ...


def run(source: Source, shots: int | None = None, *, exact: bool = False, **options: Any) -> Table | Outcomes:
    """Emulates a program, a folder, a plan or a schedule file. `target`, `device` and `input` may be objects."""
    scratch = Scratch()
    options |= _devices(scratch, options.get("target"), options.get("device"))
    options["input"] = scratch.state(options.get("input"))
    command = ["run", scratch.document(source, "program")]
    if exact:
        return Outcomes(call_json(command, exact=True, shots=shots, **options))
    options["out"] = scratch.output(options.get("out"), "shots.csv")
    summary = call_json(command, shots=shots, **options)
    # A noisy run that measures nothing has figures, and no shots.
    return Outcomes(summary) if "outcomes" in summary else Table.read(options["out"])


def estimate(
    kind: str,
    data: object,
    program: "PathLike | None" = None,
    input: object = None,
    device: "Source | None" = None,
    **options: object,
) -> Estimate:
    """Estimates a "state", or any other kind that the tool knows, from a file, columns by name, or one array."""
    scratch = Scratch()
    picture = scratch.root / "estimate.svg"
    summary = call_json(
        ["estimate", kind, scratch.data(data)],
        program=None if program is None else word(program),
        input=scratch.state(input),
        device=scratch.document(device, "target"),
        plot=picture,
        **options,
    )
    return Estimate(summary, picture.read_text(encoding="utf-8"))


def characterise_plan(target: Source, out: "PathLike | None" = None, **options: object) -> Plan:
    """Writes the experiments that measure a device, which `target` describes roughly."""
    scratch = Scratch()
    folder = scratch.output(out, "plan")
    summary = call_json(["characterise", "plan"], target=scratch.document(target, "target"), out=folder, **options)
    return Plan(folder, summary, scratch)


def characterise_fit(plan: PathLike, data: object, out: "PathLike | None" = None) -> DeviceFit:
    """Fits a plan's shots, and gives a new target with uncertainties. `out` also saves it."""
    scratch = Scratch()
    fitted, page = scratch.output(out, "fitted.json"), scratch.root / "fit.html"
    before = fitted.stat().st_mtime_ns if fitted.exists() else None
    summary = call_json(["characterise", "fit", word(plan), scratch.data(data)], out=fitted, page=page)
    is_new = fitted.exists() and fitted.stat().st_mtime_ns != before
    new_target = json.loads(fitted.read_text(encoding="utf-8")) if is_new else None
    fit = DeviceFit(new_target, summary, Page(page.read_text(encoding="utf-8")))
    if not fit.fits:
        warnings.warn(summary["verdict"], QcstWarning, stacklevel=2)
    return fit


def compare(program: Source, target: Source, **options: object) -> Comparison:
    """Forecasts the error of Husimi, quadrature, Wigner and characteristic-function tomography for one state."""
    scratch = Scratch()
    picture = scratch.root / "compare.svg"
    command = ["compare", scratch.document(program, "program")]
    summary = call_json(command, target=scratch.document(target, "target"), plot=picture, **options)
    return Comparison(summary, picture.read_text(encoding="utf-8"))


def sweep(
    program: Source,
    target: Source,
    vary: Mapping[str, "str | Iterable[object]"],
    out: "PathLike | None" = None,
    **options: object,
) -> Table:
    """Compiles and verifies at every combination of some fields' values. With the same `out`, it resumes."""
    if options.get("slurm") and not (options.get("wait") and out):
        raise QcstError("a Slurm sweep has no results until it ends", "Give wait=True, and an out the nodes can see.")
    scratch = Scratch()
    folder = scratch.output(out, "sweep")
    axes = [f"{name}={values if isinstance(values, str) else _listed(name, values)}" for name, values in vary.items()]
    command = ["sweep", "run", scratch.document(program, "program")]
    call_json(command, target=scratch.document(target, "target"), vary=axes, out=folder, **options)
    picture = folder / "plot.svg"
    return Table.read(folder / "results.csv", picture.read_text(encoding="utf-8") if picture.exists() else "")


def _devices(scratch: Scratch, target: "Source | None", device: "Source | None") -> dict[str, str | None]:
    return {"target": scratch.document(target, "target"), "device": scratch.document(device, "target", "device")}


def _listed(name: str, values: Iterable[object]) -> str:
    key = name.rpartition(".")[2]
    return ",".join(one if isinstance(one, str) else json.dumps(plain({key: one})[key]) for one in values)
