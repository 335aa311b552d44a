// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(m : Mode, a : Qubit[]) : Result[] {
    PrepareGaussianWindow(0.6, a);
    ACD(Complex(-0.0877650236853, 0.283720462106), a, m);
    Displace(Complex(-0.0206864144663, 0.0668735542388), m);
    Adjoint QFT(a);
    let a_0 = M(a[0]);
    let a_1 = M(a[1]);
    let a_2 = M(a[2]);
    let a_3 = M(a[3]);
    return [a_0, a_1, a_2, a_3];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use a = Qubit[4];
    let m = Mode(0, []);
    RunCircuit(m, a)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use a = Qubit[4];
    use mGrid = Qubit[6];
    let m = Mode(0, mGrid);
    LoadInput([m]);
    let bits = RunCircuit(m, a);
    // Std.Diagnostics.DumpMachine();
    ResetAll(a + mGrid);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: y.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let a_0 = bits[0];
    let a_1 = bits[1];
    let a_2 = bits[2];
    let a_3 = bits[3];
    let yValue = -0.0656854249492 + Weigh([-1.308996939, -2.61799387799, -5.23598775598, 10.471975512], [a_0, a_1, a_2, a_3]);
    [yValue]
}
