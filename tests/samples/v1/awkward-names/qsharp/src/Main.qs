// Written by qcst. The library is in Qcst/.
// QIR profile: adaptive_ri. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(cav : Mode, use_2 : Qubit, q_0 : Qubit, q_0_2 : Qubit) : Result[] {
    let bits_2 = FlipCoin(use_2);

    // Round 1
    H(use_2);
    CD(Complex(0.4, 0.1), use_2, cav);
    let let_2 = M(use_2);
    if let_2 == One {
        X(q_0);
    }

    // Round 2
    if bits_2 == One {
        H(q_0_2);
    }
    PhaseByTable([0.3, -1.7, -1.2, 0.8], [let_2, bits_2], q_0_2);
    H(q_0_2);
    let let_3 = M(q_0_2);
    Reset(use_2);

    return [bits_2, let_2, let_3];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use use_2 = Qubit();
    use q_0 = Qubit();
    use q_0_2 = Qubit();
    let cav = Mode(0, []);
    RunCircuit(cav, use_2, q_0, q_0_2)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use use_2 = Qubit();
    use q_0 = Qubit();
    use q_0_2 = Qubit();
    use cavGrid = Qubit[5];
    let cav = Mode(0, cavGrid);
    LoadInput([cav]);
    let bits = RunCircuit(cav, use_2, q_0, q_0_2);
    // Std.Diagnostics.DumpMachine();
    ResetAll(cavGrid + [use_2, q_0, q_0_2]);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: Z, a.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let bits_2 = bits[0];
    let let_2 = bits[1];
    let let_3 = bits[2];
    let zValue = Weigh([1.0, 2.0], [let_2, let_3]);
    let aValue = Weigh([1.0], [bits_2]);
    [zValue, aValue]
}
