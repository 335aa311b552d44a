// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(cavity : Mode, re : Qubit[], im : Qubit[]) : Unit {
    PrepareGaussianWindow(0.45, re);
    ACD(Complex(0.0, 0.225), re, cavity);
    PrepareGaussianWindow(0.45, im);
    ACD(Complex(-0.45, 0.0), im, cavity);
    ACD(Complex(0.0, 0.225), re, cavity);
    Adjoint QFT(re);
    R1(15.0 * PI() / 16.0, re[0]);
    R1(-PI() / 8.0, re[1]);
    R1(-PI() / 4.0, re[2]);
    R1(PI() / 2.0, re[3]);
    ACDStar(Complex(-0.218166156499, 0.0), re, cavity);
    Adjoint QFT(im);
    R1(15.0 * PI() / 16.0, im[0]);
    R1(-PI() / 8.0, im[1]);
    R1(-PI() / 4.0, im[2]);
    R1(PI() / 2.0, im[3]);
    ACDStar(Complex(0.0, -0.436332312999), im, cavity);
    ACDStar(Complex(-0.218166156499, 0.0), re, cavity);
}

/// One shot on hardware.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use re = Qubit[4];
    use im = Qubit[4];
    let cavity = Mode(0, []);
    RunCircuit(cavity, re, im)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use re = Qubit[4];
    use im = Qubit[4];
    use cavityGrid = Qubit[8];
    let cavity = Mode(0, cavityGrid);
    LoadInput([cavity]);
    RunCircuit(cavity, re, im);
    // Std.Diagnostics.DumpMachine();
    ResetAll(re + im + cavityGrid);
}
