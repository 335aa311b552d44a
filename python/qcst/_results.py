"""What the commands give back. Each keeps the tool's own JSON as `summary`, and draws itself in Jupyter."""

import csv
import html
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qcst._inputs import Scratch
from qcst._tool import Json, QcstError, call

ROWS_SHOWN = 8


@dataclass(frozen=True, repr=False)
class _Folder:
    """A folder that the tool wrote. It stands for its own path, so it can be given to any command."""

    folder: Path
    summary: Json
    _scratch: Scratch = field(compare=False)

    @property
    def verified(self) -> bool:
        return bool(self.summary["verified"])

    def __fspath__(self) -> str:
        return str(self.folder)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} in {self.folder}: {_verdict(self.summary)}>"


class Compiled(_Folder):
    """A compiled program, with the verdict on it. `summary` is the dictionary of summary.json."""

    def report(self, noise: bool = False) -> "Page":
        """The whole report, with the pulses and the emulated result."""
        page = self._scratch.root / "report.html"
        call(["report", self.folder], out=page, noise=noise)
        return Page(page.read_text(encoding="utf-8"))

    def _repr_html_(self) -> str:
        parts = []
        for summary in self.summary.get("results", [self.summary]):
            rows = [(key, summary[key]) for key in ("target", "qubits", "measurements", "duration_ns")]
            rows += [(f"error.{key}", value) for key, value in summary.get("error", {}).items()]
            rows += [("total with noise", summary["noise"]["total"]["value"])] if "noise" in summary else []
            parts += [_paragraphs([_verdict(summary)]), _table([], rows), _paragraphs(summary.get("notes", []))]
        return "".join(parts)


class Plan(_Folder):
    """The experiments that measure a device's figures."""

    def _repr_html_(self) -> str:
        experiments = self.summary["experiments"]
        return _paragraphs([_verdict(self.summary)]) + _table(experiments[0], (row.values() for row in experiments))


@dataclass(frozen=True, repr=False)
class Page:
    """A page that works offline."""

    text: str

    def _repr_html_(self) -> str:
        # In a frame, the page's styles and script leave the notebook alone.
        frame = 'sandbox="allow-scripts" style="width:100%;height:40em;border:0"'
        return f'<div><iframe {frame} srcdoc="{html.escape(self.text)}"></iframe></div>'


@dataclass(frozen=True, repr=False)
class DeviceFit:
    """A device's measured figures. `target` is the new target, or None if the data cannot give one."""

    target: Json | None
    summary: Json
    page: Page

    @property
    def fits(self) -> bool:
        """Whether the model explains the data."""
        return bool(self.summary["fits"])

    def __repr__(self) -> str:
        return f"<DeviceFit: {self.summary['verdict']}>"

    def _repr_html_(self) -> str:
        return self.page._repr_html_()


class Table(Mapping[str, NDArray[Any]]):
    """Columns by name: the shots of a run, or the points of a sweep."""

    def __init__(self, columns: Mapping[str, NDArray[Any]], picture: str = "") -> None:
        self._columns, self._picture = dict(columns), picture

    @staticmethod
    def read(path: Path, picture: str = "") -> "Table":
        with path.open(encoding="utf-8-sig", newline="") as file:
            names, *rows = csv.reader(file)
        return Table({name: _column([row[k] for row in rows]) for k, name in enumerate(names)}, picture)

    @property
    def alpha(self) -> NDArray[Any]:
        """Husimi samples as complex numbers."""
        return np.asarray(self["re"] + 1j * self["im"])

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<Table of {max(map(len, self.values()), default=0)} rows: {', '.join(self)}>"

    def _repr_html_(self) -> str:
        first = zip(*(column[:ROWS_SHOWN] for column in self.values()))
        return self._picture + _paragraphs([repr(self).strip("<>")]) + _table(self, first)


@dataclass(frozen=True, repr=False)
class Outcomes:
    """The exact result of a run. Where nothing is measured, `summary` has the vacuum probability or the fidelity."""

    summary: Json

    @property
    def values(self) -> Table:
        """Each output's value in each outcome."""
        rows = np.array([outcome["values"] for outcome in self.summary["outcomes"]], dtype=float)
        return Table(dict(zip(self.summary["outputs"], rows.T)))

    @property
    def probabilities(self) -> NDArray[Any]:
        return np.array([outcome["p"] for outcome in self.summary["outcomes"]], dtype=float)

    def __repr__(self) -> str:
        return f"<Outcomes: {len(self.probabilities)} of {', '.join(self.summary['outputs']) or 'nothing measured'}>"

    def _repr_html_(self) -> str:
        likeliest = np.argsort(-self.probabilities)[:ROWS_SHOWN]
        columns = {**self.values, "probability": self.probabilities}
        figures = [(key, self.summary[key]) for key in ("vacuum_probability", "fidelity") if key in self.summary]
        return _table([], figures) if figures else _table(columns, zip(*(one[likeliest] for one in columns.values())))


@dataclass(frozen=True, repr=False)
class _Drawn:
    summary: Json
    svg: str

    def __getitem__(self, key: str) -> Any:
        return self.summary[key]

    def _repr_svg_(self) -> str:
        return self.svg


class Estimate(_Drawn):
    """What an estimator found. Index it by the keys of `qcst estimate --json`, such as "fidelity_interval"."""

    @property
    def density_matrix(self) -> NDArray[Any]:
        if "density_matrix" not in self.summary:
            raise QcstError(f"the estimator '{self['estimator']}' gives no density matrix", "Use 'state'.")
        pairs = np.array(self["density_matrix"], dtype=float)
        return np.asarray(pairs[..., 0] + 1j * pairs[..., 1])

    def to_qutip(self) -> Any:
        """The density matrix as a QuTiP object."""
        import qutip

        rho, levels = self.density_matrix, [self["levels"]] * self.summary.get("modes", 1)
        return qutip.Qobj(rho, dims=[levels, levels])

    def __repr__(self) -> str:
        figures = {key: self[key] for key in ("shots", "levels", "fidelity", "purity") if key in self.summary}
        return f"<Estimate of a {self['estimator']}: {json.dumps(figures)}>"


class Comparison(_Drawn):
    """The error to expect from each method of tomography. Index it by the keys of `qcst compare --json`."""

    def __repr__(self) -> str:
        return f"<Comparison: {self['recommended']} is recommended>"


def _verdict(summary: Json) -> str:
    faults = [f"'{stage['name']}': {stage['fault']}" for stage in summary.get("stages", []) if "fault" in stage]
    return "VERIFIED" if summary["verified"] else " at stage ".join(["NOT VERIFIED", *faults[:1]])


def _column(cells: list[str]) -> NDArray[Any]:
    try:
        return np.array([cell or "nan" for cell in cells], dtype=float)
    except ValueError:
        return np.array(cells)


def _paragraphs(lines: Iterable[str]) -> str:
    return "".join(f"<p>{html.escape(line)}</p>" for line in lines)


def _table(names: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    def cells(tag: str, values: Iterable[object]) -> str:
        texts = (f"{value:.5g}" if isinstance(value, float) else str(value) for value in values)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    return "<table>" + cells("th", names) + "".join(cells("td", row) for row in rows) + "</table>"
