// Written by qcst. The library is in Qcst/.
// QIR profile: adaptive_ri. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(cavity : Mode, work : Qubit[]) : Result[] {
    // Round 1
    H(work[0]);
    CD(Complex(0.901904762133, -1.0707790622), work[0], cavity);
    H(work[0]);
    let x_0 = MResetZ(work[0]);

    // Round 2
    H(work[0]);
    CD(Complex(0.450952381066, -0.535389531099), work[0], cavity);
    PhaseByBits([-PI() / 2.0], [x_0], work[0]);
    H(work[0]);
    let x_1 = MResetZ(work[0]);

    // Round 3
    H(work[0]);
    CD(Complex(0.225476190533, -0.26769476555), work[0], cavity);
    PhaseByBits([-PI() / 4.0, -PI() / 2.0], [x_0, x_1], work[0]);
    H(work[0]);
    let x_2 = M(work[0]);

    return [x_0, x_1, x_2];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use work = Qubit[1];
    let cavity = Mode(0, []);
    RunCircuit(cavity, work)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use work = Qubit[1];
    use cavityGrid = Qubit[6];
    let cavity = Mode(0, cavityGrid);
    LoadInput([cavity]);
    let bits = RunCircuit(cavity, work);
    // Std.Diagnostics.DumpMachine();
    ResetAll(work + cavityGrid);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: x.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let x_0 = bits[0];
    let x_1 = bits[1];
    let x_2 = bits[2];
    let xValue = Weigh([0.793371953243, 1.58674390649, -3.17348781297], [x_0, x_1, x_2]);
    [xValue]
}
