// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(mode : Mode, helper : Qubit) : Unit {
    U(1.32358801365, 0.926359101138, -0.926248516179, helper);
    ECD(Complex(-1.20327222347, 0.326368629932), helper, mode);
    U(1.50848236878, 1.29362885753, -1.84796379606, helper);
    ECD(Complex(0.275308698416, 0.968457996845), helper, mode);
    U(1.6025932153, 1.35538999836, -1.78620265523, helper);
    ECD(Complex(0.555402457714, -0.221956506371), helper, mode);
    U(1.48518148263, -0.433781103292, 2.7078115503, helper);
    Displace(Complex(0.118592612445, 0.252638618946), mode);
    Barrier();
}

/// One shot on hardware.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use helper = Qubit();
    let mode = Mode(0, []);
    RunCircuit(mode, helper)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use helper = Qubit();
    use modeGrid = Qubit[5];
    let mode = Mode(0, modeGrid);
    LoadInput([mode]);
    RunCircuit(mode, helper);
    // Std.Diagnostics.DumpMachine();
    ResetAll(modeGrid + [helper]);
}
