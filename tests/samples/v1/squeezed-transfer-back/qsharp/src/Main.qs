// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*, Tables.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(cavity : Mode, re : Qubit[], im : Qubit[]) : Unit {
    PrepareState(Amplitudes1(), [re[0], re[1], re[2], im[0], im[1], im[2]]);
    ACDStar(Complex(0.264471486334, 0.0), re, cavity);
    ACDStar(Complex(0.0, 0.963796934833), im, cavity);
    R1(-PI() / 2.0, im[2]);
    R1(PI() / 4.0, im[1]);
    R1(-7.0 * PI() / 8.0, im[0]);
    QFT(im);
    ACDStar(Complex(0.264471486334, 0.0), re, cavity);
    R1(-PI() / 2.0, re[2]);
    R1(PI() / 4.0, re[1]);
    R1(-7.0 * PI() / 8.0, re[0]);
    QFT(re);
    ACD(Complex(0.0, -0.371211172083), re, cavity);
    ACD(Complex(0.407450021375, 0.0), im, cavity);
    ACD(Complex(0.0, -0.371211172083), re, cavity);
}

/// One shot on hardware.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use re = Qubit[3];
    use im = Qubit[3];
    let cavity = Mode(0, []);
    RunCircuit(cavity, re, im)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use re = Qubit[3];
    use im = Qubit[3];
    use cavityGrid = Qubit[8];
    let cavity = Mode(0, cavityGrid);
    LoadInput([cavity]);
    RunCircuit(cavity, re, im);
    // Std.Diagnostics.DumpMachine();
    ResetAll(re + im + cavityGrid);
}
