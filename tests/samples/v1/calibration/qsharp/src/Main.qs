// Written by qcst. The library is in Qcst/.
// QIR profile: adaptive_ri. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*, Tables.*, Slots.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(cavity : Mode, work : Qubit[]) : Result[] {
    let re_dither_0 = FlipCoin(work[0]);
    let re_dither_1 = FlipCoin(work[0]);
    let re_dither_2 = FlipCoin(work[0]);
    let re_dither_3 = FlipCoin(work[0]);
    let re_dither_4 = FlipCoin(work[0]);

    // Round 1
    Slot_under_test(cavity);
    Displace(Complex(-13.9341341869, 14.347121818), cavity);
    // Barrier.
    H(work[0]);
    CD(Complex(0.0, -0.2835), work[0], cavity);
    PhaseByBits(
        [-PI(), -PI() / 2.0, -PI() / 4.0, -PI() / 8.0, -PI() / 16.0],
        [re_dither_0, re_dither_1, re_dither_2, re_dither_3, re_dither_4],
        work[0]
    );
    H(work[0]);
    let re_0 = MResetZ(work[0]);

    // Round 2
    H(work[0]);
    CD(Complex(0.0, -0.2835), work[0], cavity);
    R1(-PI() / 2.0, work[0]);
    PhaseByBits(
        [-PI(), -PI() / 2.0, -PI() / 4.0, -PI() / 8.0, -PI() / 16.0],
        [re_dither_0, re_dither_1, re_dither_2, re_dither_3, re_dither_4],
        work[0]
    );
    H(work[0]);
    let re_1 = MResetZ(work[0]);

    // Round 3
    H(work[0]);
    CD(Complex(0.0, -0.2835), work[0], cavity);
    PhaseByBits(
        [-PI(), -PI() / 2.0, -PI() / 4.0, -PI() / 8.0, -PI() / 16.0],
        [re_dither_0, re_dither_1, re_dither_2, re_dither_3, re_dither_4],
        work[0]
    );
    PhaseByTable([-3.0 * PI() / 4.0, -PI() / 4.0, -PI() / 4.0, -3.0 * PI() / 4.0], [re_0, re_1], work[0]);
    H(work[0]);
    let re_2 = MResetZ(work[0]);

    // Round 4
    H(work[0]);
    CD(Complex(1.544, 0.0), work[0], cavity);
    H(work[0]);
    let im_0 = MResetZ(work[0]);

    // Round 5
    H(work[0]);
    CD(Complex(0.772, 0.0), work[0], cavity);
    PhaseByBits([-PI() / 2.0], [im_0], work[0]);
    H(work[0]);
    let im_1 = MResetZ(work[0]);

    // Round 6
    H(work[0]);
    CD(Complex(0.386, 0.0), work[0], cavity);
    PhaseByBits([-PI() / 4.0, -PI() / 2.0], [im_0, im_1], work[0]);
    H(work[0]);
    let im_2 = M(work[0]);

    return [re_dither_0, re_dither_1, re_dither_2, re_dither_3, re_dither_4, re_0, re_1, re_2, im_0, im_1, im_2];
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
    use cavityGrid = Qubit[10];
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
    let re_dither_1 = bits[1];
    let re_dither_2 = bits[2];
    let re_dither_3 = bits[3];
    let re_dither_4 = bits[4];
    let re_0 = bits[5];
    let re_1 = bits[6];
    let re_2 = bits[7];
    let im_0 = bits[8];
    let im_1 = bits[9];
    let im_2 = bits[10];
    let reValue = 13.9341341869 + LookUp(Values1(), [re_dither_0, re_dither_1, re_dither_2, re_dither_3, re_dither_4, re_0, re_1, re_2]);
    let imValue = -14.347121818 + Weigh([0.508677566967, 1.01735513393, -2.03471026787], [im_0, im_1, im_2]);
    [reValue, imValue]
}
