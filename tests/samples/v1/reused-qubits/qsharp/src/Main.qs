// Written by qcst. The library is in Qcst/.
// QIR profile: adaptive_ri. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(m_0 : Mode, work : Qubit[]) : Result[] {
    // Round 1
    H(work[0]);
    CD(Complex(0.955336489126, 0.295520206661), work[0], m_0);
    H(work[0]);
    let c_0 = MResetZ(work[0]);

    // Round 2
    H(work[0]);
    CD(Complex(0.133749414312, 0.481779092709), work[0], m_0);
    H(work[0]);
    let c_1 = MResetZ(work[0]);
    if c_1 == One {
        X(work[0]);
    }

    // Round 3
    H(work[0]);
    CD(Complex(0.191067297825, 0.0591040413323), work[0], m_0);

    return [c_0, c_1];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use work = Qubit[1];
    let m_0 = Mode(0, []);
    RunCircuit(m_0, work)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use work = Qubit[1];
    use m_0Grid = Qubit[5];
    let m_0 = Mode(0, m_0Grid);
    LoadInput([m_0]);
    let bits = RunCircuit(m_0, work);
    // Std.Diagnostics.DumpMachine();
    ResetAll(work + m_0Grid);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: c[0], c[1].
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let c_0 = bits[0];
    let c_1 = bits[1];
    let c_0Value = Weigh([1.0], [c_0]);
    let c_1Value = Weigh([1.0], [c_1]);
    [c_0Value, c_1Value]
}
