// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(m_0 : Mode, m_1 : Qubit[]) : Result[] {
    Displace(Complex(0.742802053419, 0.508178226056), m_0);
    PrepareGaussianWindow(1.06, m_1);
    Adjoint QFT(m_1);
    R1(3.0 * PI() / 4.0, m_1[0]);
    R1(PI() / 2.0, m_1[1]);
    ACDStar(Complex(0.0, -0.523924874783), m_1, m_0);
    R1(-3.0 * PI() / 4.0, m_1[0]);
    R1(-PI() / 2.0, m_1[1]);
    QFT(m_1);
    let m_1_0 = M(m_1[0]);
    let m_1_1 = M(m_1[1]);
    return [m_1_0, m_1_1];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use m_1 = Qubit[2];
    let m_0 = Mode(0, []);
    RunCircuit(m_0, m_1)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use m_1 = Qubit[2];
    use m_0Grid = Qubit[5];
    let m_0 = Mode(0, m_0Grid);
    LoadInput([m_0]);
    let bits = RunCircuit(m_0, m_1);
    // Std.Diagnostics.DumpMachine();
    ResetAll(m_1 + m_0Grid);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: c0.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let m_1_0 = bits[0];
    let m_1_1 = bits[1];
    let c0Value = -1.59 + Weigh([1.06, 2.12], [m_1_0, m_1_1]);
    [c0Value]
}
