// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(m_1 : Mode, q : Qubit[]) : Result[] {
    H(q[0]);
    CD(Complex(1.0, 0.0), q[0], m_1);
    H(q[0]);
    let b = M(q[0]);
    return [b];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use q = Qubit[1];
    let m_1 = Mode(0, []);
    RunCircuit(m_1, q)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use q = Qubit[1];
    use m_1Grid = Qubit[5];
    let m_1 = Mode(0, m_1Grid);
    LoadInput([m_1]);
    let bits = RunCircuit(m_1, q);
    // Std.Diagnostics.DumpMachine();
    ResetAll(q + m_1Grid);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: b.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let b = bits[0];
    let bValue = Weigh([1.0], [b]);
    [bValue]
}
