// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*, Tables.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(cavity : Mode, x : Qubit[]) : Result[] {
    PrepareSineWindow(x);
    ACD(Complex(-0.116825502693, 0.276318298201), x, cavity);
    Adjoint QFT(x);
    let x_0 = M(x[0]);
    let x_1 = M(x[1]);
    let x_2 = M(x[2]);
    let x_3 = M(x[3]);
    let x_4 = M(x[4]);
    let x_5 = M(x[5]);
    let x_6 = M(x[6]);
    return [x_0, x_1, x_2, x_3, x_4, x_5, x_6];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use x = Qubit[7];
    let cavity = Mode(0, []);
    RunCircuit(cavity, x)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use x = Qubit[7];
    use cavityGrid = Qubit[10];
    let cavity = Mode(0, cavityGrid);
    LoadInput([cavity]);
    let bits = RunCircuit(cavity, x);
    // Std.Diagnostics.DumpMachine();
    ResetAll(x + cavityGrid);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: x.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let x_0 = bits[0];
    let x_1 = bits[1];
    let x_2 = bits[2];
    let x_3 = bits[3];
    let x_4 = bits[4];
    let x_5 = bits[5];
    let x_6 = bits[6];
    let xValue = Weigh(Weights1(), [x_0, x_1, x_2, x_3, x_4, x_5, x_6]);
    [xValue]
}
