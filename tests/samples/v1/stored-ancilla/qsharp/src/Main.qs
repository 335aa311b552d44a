// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(m : Mode, a : Qubit[], flag : Qubit) : Unit {
    H(flag);
    CD(Complex(0.2, 0.1), flag, m);
    PrepareGaussianWindow(0.6, a);
    ACD(Complex(-0.0626893026324, 0.202657472933), a, m);
    Displace(Complex(-0.0147760103331, 0.0477668244563), m);
    Adjoint QFT(a);
    R1(15.0 * PI() / 16.0, a[0]);
    R1(-PI() / 8.0, a[1]);
    R1(-PI() / 4.0, a[2]);
    R1(PI() / 2.0, a[3]);
    ACDStar(Complex(-0.116829908792, 0.0750156217559), a, m);
    Displace(Complex(-0.0504882590885, 0.0324181383521), m);
}

/// One shot on hardware.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use a = Qubit[4];
    use flag = Qubit();
    let m = Mode(0, []);
    RunCircuit(m, a, flag)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Unit {
    use a = Qubit[4];
    use flag = Qubit();
    use mGrid = Qubit[6];
    let m = Mode(0, mGrid);
    LoadInput([m]);
    RunCircuit(m, a, flag);
    // Std.Diagnostics.DumpMachine();
    ResetAll(a + mGrid + [flag]);
}
