"""Compile, verify and analyse coherent state transforms. The work is done by the qcst tool, which the wheel carries.

Programs, targets and states may be dictionaries or paths, and a target also a shipped name. In a dictionary, a state
may be a NumPy array of Fock amplitudes, a density matrix or a QuTiP object, and a number may be complex.
"""

from qcst._commands import (
    characterise_fit,
    characterise_plan,
    compare,
    compile,
    estimate,
    run,
    sweep,
    target,
    targets,
    verify,
)
from qcst._results import Comparison, Compiled, DeviceFit, Estimate, Outcomes, Plan, Table
from qcst._tool import QcstError, QcstWarning, ToolFault

__all__ = [
    "Comparison",
    "Compiled",
    "DeviceFit",
    "Estimate",
    "Outcomes",
    "Plan",
    "QcstError",
    "QcstWarning",
    "Table",
    "ToolFault",
    "characterise_fit",
    "characterise_plan",
    "compare",
    "compile",
    "estimate",
    "run",
    "sweep",
    "target",
    "targets",
    "verify",
]
