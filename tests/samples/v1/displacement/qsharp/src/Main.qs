// Written by qcst. The library is in Qcst/.
// QIR profile: base. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*, Slots.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(cavity : Mode, im : Qubit[], re : Qubit[]) : Result[] {
    // Round 1
    PrepareSineWindow(im);
    ACD(Complex(0.5, 0.0), im, cavity);
    PrepareSineWindow(re);
    ACD(Complex(0.0, -1.0), re, cavity);
    ACD(Complex(0.5, 0.0), im, cavity);
    Slot_under_test(cavity);
    ACD(Complex(-0.5, 0.0), im, cavity);
    ACD(Complex(0.0, 1.0), re, cavity);
    ACD(Complex(-0.5, 0.0), im, cavity);
    Adjoint QFT(re);
    let re_0 = M(re[0]);
    let re_1 = M(re[1]);
    let re_2 = M(re[2]);

    // Round 2
    Adjoint QFT(im);
    let im_0 = M(im[0]);
    let im_1 = M(im[1]);
    let im_2 = M(im[2]);

    return [re_0, re_1, re_2, im_0, im_1, im_2];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use im = Qubit[3];
    use re = Qubit[3];
    let cavity = Mode(0, []);
    RunCircuit(cavity, im, re)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use im = Qubit[3];
    use re = Qubit[3];
    use cavityGrid = Qubit[8];
    let cavity = Mode(0, cavityGrid);
    LoadInput([cavity]);
    let bits = RunCircuit(cavity, im, re);
    // Std.Diagnostics.DumpMachine();
    ResetAll(im + re + cavityGrid);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: re, im.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let re_0 = bits[0];
    let re_1 = bits[1];
    let re_2 = bits[2];
    let im_0 = bits[3];
    let im_1 = bits[4];
    let im_2 = bits[5];
    let reValue = Weigh([0.392699081699, 0.785398163397, -1.57079632679], [re_0, re_1, re_2]);
    let imValue = Weigh([0.392699081699, 0.785398163397, -1.57079632679], [im_0, im_1, im_2]);
    [reValue, imValue]
}
