import Qcst.*;

/// Puts the simulator's empty grids into the state that the modes hold at the start. On hardware the lab prepares it.
@Config(Unrestricted)
operation LoadInput(modes : Mode[]) : Unit {
    Qcst.Grid.LoadFock([([0], Complex(1.0, 0.0))], [modes[0].Grid]);
}
