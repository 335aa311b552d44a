// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(m : Mode, q0 : Qubit, q1 : Qubit, q2 : Qubit, q3 : Qubit) : Unit {
    Ry(1.0, q0);
    Ry(1.33333333333, q1);
    Ry(1.66666666667, q2);
    Ry(2.0, q3);
    CNOT(q2, q3);
    U(1.194, -0.274, 0.187, q0);
    H(q0);
    SWAP(q0, q1);
    CD(Complex(0.2855, -0.0765), q1, m);
    U(1.004, 0.057, -0.586, q3);
    H(q2);
    U(0.624, 0.14, 0.253, q3);
    CNOT(q1, q3);
    H(q1);
    Controlled R1([q0], (1.828, q2));
    Controlled R1([q2], (1.192, q0));
    U(0.69, -0.777, -0.329, q0);
    CNOT(q3, q2);
}

/// One shot on hardware.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use q0 = Qubit();
    use q1 = Qubit();
    use q2 = Qubit();
    use q3 = Qubit();
    let m = Mode(0, []);
    RunCircuit(m, q0, q1, q2, q3)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use q0 = Qubit();
    use q1 = Qubit();
    use q2 = Qubit();
    use q3 = Qubit();
    use mGrid = Qubit[5];
    let m = Mode(0, mGrid);
    LoadInput([m]);
    RunCircuit(m, q0, q1, q2, q3);
    // Std.Diagnostics.DumpMachine();
    ResetAll(mGrid + [q0, q1, q2, q3]);
}
