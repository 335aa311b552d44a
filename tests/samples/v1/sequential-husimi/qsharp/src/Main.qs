// Written by qcst. The library is in Qcst/.
// QIR profile: adaptive_ri. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(cavity : Mode, work : Qubit[]) : Result[] {
    let re_dither_0 = FlipCoin(work[0]);
    let im_dither_0 = FlipCoin(work[0]);

    // Round 1
    PrepareGaussianWindow(0.8768124087, work[0..1]);
    ACD(Complex(0.0, 0.62), work[0..1], cavity);
    PhaseByBits([-PI() / 4.0], [re_dither_0], work[0]);
    PhaseByBits([-PI() / 2.0], [re_dither_0], work[1]);
    Adjoint QFT(work[0..1]);
    let re_0 = M(work[0]);
    let re_1 = M(work[1]);
    Reset(work[0]);
    Reset(work[1]);

    // Round 2
    PrepareSineWindow(work);
    ACD(Complex(-0.368, 0.0), work, cavity);
    PhaseByBits([-PI() / 16.0], [im_dither_0], work[0]);
    PhaseByBits([-PI() / 8.0], [im_dither_0], work[1]);
    PhaseByBits([-PI() / 4.0], [im_dither_0], work[2]);
    PhaseByBits([-PI() / 2.0], [im_dither_0], work[3]);
    Adjoint QFT(work);
    let im_0 = M(work[0]);
    let im_1 = M(work[1]);
    let im_2 = M(work[2]);
    let im_3 = M(work[3]);

    return [re_dither_0, im_dither_0, re_0, re_1, im_0, im_1, im_2, im_3];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use work = Qubit[4];
    let cavity = Mode(0, []);
    RunCircuit(cavity, work)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use work = Qubit[4];
    use cavityGrid = Qubit[6];
    let cavity = Mode(0, cavityGrid);
    LoadInput([cavity]);
    let bits = RunCircuit(cavity, work);
    // Std.Diagnostics.DumpMachine();
    ResetAll(work + cavityGrid);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: re, im.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let re_dither_0 = bits[0];
    let im_dither_0 = bits[1];
    let re_0 = bits[2];
    let re_1 = bits[3];
    let im_0 = bits[4];
    let im_1 = bits[5];
    let im_2 = bits[6];
    let im_3 = bits[7];
    let reValue = Weigh([1.26677123129, -2.53354246257, 0.633385615643], [re_0, re_1, re_dither_0]);
    let imValue = Weigh(
        [0.533558534917, 1.06711706983, 2.13423413967, -4.26846827933, 0.266779267458],
        [im_0, im_1, im_2, im_3, im_dither_0]
    );
    [reValue, imValue]
}
