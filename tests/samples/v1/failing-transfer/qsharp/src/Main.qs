// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(cavity : Mode, re : Qubit[], im : Qubit[]) : Unit {
    PrepareGaussianWindow(0.3, re);
    ACD(Complex(0.0, 0.15), re, cavity);
    PrepareGaussianWindow(0.3, im);
    ACD(Complex(-0.3, 0.0), im, cavity);
    ACD(Complex(0.0, 0.15), re, cavity);
    Adjoint QFT(re);
    R1(3.0 * PI() / 4.0, re[0]);
    R1(PI() / 2.0, re[1]);
    ACDStar(Complex(-1.308996939, 0.0), re, cavity);
    Adjoint QFT(im);
    R1(3.0 * PI() / 4.0, im[0]);
    R1(PI() / 2.0, im[1]);
    ACDStar(Complex(0.0, -2.61799387799), im, cavity);
    ACDStar(Complex(-1.308996939, 0.0), re, cavity);
}

/// One shot on hardware.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use re = Qubit[2];
    use im = Qubit[2];
    let cavity = Mode(0, []);
    RunCircuit(cavity, re, im)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use re = Qubit[2];
    use im = Qubit[2];
    use cavityGrid = Qubit[7];
    let cavity = Mode(0, cavityGrid);
    LoadInput([cavity]);
    RunCircuit(cavity, re, im);
    // Std.Diagnostics.DumpMachine();
    ResetAll(re + im + cavityGrid);
}
