import Qcst.*;

/// Puts the simulator's empty grids into the state that the modes hold at the start. On hardware the lab prepares it.
@Config(Unrestricted)
operation LoadInput(modes : Mode[]) : Unit {
    Qcst.Grid.LoadFock(
        [
            ([0], Complex(0.622878952827, 0.0)), ([2], Complex(0.563765672195, 0.422824254146)),
            ([4], Complex(0.0911372735284, 0.312470652097)), ([6], Complex(-0.0334687906104, 0.0889965568503)),
            ([8], Complex(-0.0171417012967, 0.0109290543372)), ([10], Complex(-0.0034187668203, -0.0002600281567)),
            ([12], Complex(-0.000359156541, -0.0003146324978)), ([14], Complex(-1.16875133e-05, -5.54098598e-05)),
            ([16], Complex(2.4679585e-06, -5.3024133e-06)), ([18], Complex(4.715813e-07, -2.525516e-07)),
            ([20], Complex(4.34027e-08, 6.6407e-09)),
        ],
        [modes[0].Grid]
    );
}
