import Qcst.*;

/// Puts the simulator's empty grids into the state that the modes hold at the start. On hardware the lab prepares it.
@Config(Unrestricted)
operation LoadInput(modes : Mode[]) : Unit {
    Qcst.Grid.LoadFock(
        [
            ([0], Complex(0.978073571824, 0.0)), ([2], Complex(-0.201472517984, 0.0)),
            ([4], Complex(0.050828317473, 0.0)), ([6], Complex(-0.0135168159013, 0.0)),
            ([8], Complex(0.0036833052597, 0.0)), ([10], Complex(-0.0010179308014, 0.0)),
            ([12], Complex(0.0002839116824, 0.0)), ([14], Complex(-7.96985114e-05, 0.0)),
            ([16], Complex(2.24799394e-05, 0.0)), ([18], Complex(-6.3641826e-06, 0.0)),
            ([20], Complex(1.8070232e-06, 0.0)), ([22], Complex(-5.143057e-07, 0.0)),
            ([24], Complex(1.466692e-07, 0.0)), ([26], Complex(-4.18969e-08, 0.0)),
            ([28], Complex(1.19852e-08, 0.0)),
        ],
        [modes[0].Grid]
    );
}
