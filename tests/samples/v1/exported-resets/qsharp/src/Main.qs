// Written by qcst. The library is in Qcst/.
// QIR profile: adaptive_ri. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(m : Mode, q : Qubit) : Result[] {
    // Round 1
    H(q);
    CD(Complex(0.3, 0.2), q, m);
    H(q);
    Reset(q);
    H(q);
    CD(Complex(0.0, 0.5), q, m);
    H(q);
    let b = M(q);

    // Round 2
    if b == One {
        Displace(Complex(0.2, 0.1), m);
    }
    Reset(q);

    return [b];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use q = Qubit();
    let m = Mode(0, []);
    RunCircuit(m, q)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use q = Qubit();
    use mGrid = Qubit[5];
    let m = Mode(0, mGrid);
    LoadInput([m]);
    let bits = RunCircuit(m, q);
    // Std.Diagnostics.DumpMachine();
    ResetAll(mGrid + [q]);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: b.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let b = bits[0];
    let bValue = Weigh([1.0], [b]);
    [bValue]
}
