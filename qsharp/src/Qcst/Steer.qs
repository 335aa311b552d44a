// The gate that an optimised pulse plays. A state lists the Fock amplitudes with the qubit in |0⟩, then those in |1⟩.
namespace Qcst {
    import Std.Arrays.*, Std.Convert.ResultArrayAsInt, Std.Math.*;

    export Steer;

    /// Takes some orthogonal states of a qubit and a mode to others. `states` holds each state and then its goal, on so many
    /// `levels`. They fall into one equal list for each number that the bits can make, the first bit being the lowest, and that
    /// number chooses the list. On hardware it chooses a pulse, counting on from `pulse`.
    @Config(not Unrestricted)
    operation Steer(pulse : Int, levels : Int, states : Complex[], bits : Result[], qubit : Qubit, mode : Mode) : Unit {
        if Length(bits) == 0 {
            qcst_steer(pulse, qubit, mode.Index);
        } else {
            let selected = ResultArrayAsInt(bits);
            for index in 0..(1 <<< Length(bits)) - 1 {
                if index == selected {
                    qcst_steer(pulse + index, qubit, mode.Index);
                }
            }
        }
    }

    /// Each reflection takes one more state to its goal, and leaves alone those that are there.
    @Config(Unrestricted)
    operation Steer(pulse : Int, levels : Int, states : Complex[], bits : Result[], qubit : Qubit, mode : Mode) : Unit {
        let chosen = Chunks(Length(states) >>> Length(bits), states)[ResultArrayAsInt(bits)];
        mutable reflections = [];
        for pair in Chunks(4 * levels, chosen) {
            let state = Fold(Reflected, UnitState(pair[...2 * levels - 1]), reflections);
            let difference = Mapped((a, b) -> MinusC(a, b), Zipped(state, UnitState(pair[2 * levels...])));
            if Overlap(difference, difference).Real > 1e-12 {
                let axis = UnitState(difference);
                let angle = PI() - 2.0 * ArgComplex(Overlap(axis, state));
                reflections += [(axis, angle)];
                let wave = Flattened(Mapped(half -> GridWave(half, Length(mode.Grid)), Chunks(levels, axis)));
                within {
                    Adjoint PrepareState(wave, mode.Grid + [qubit]);
                    ApplyToEachA(X, mode.Grid + [qubit]);
                } apply {
                    Controlled R1(mode.Grid, (angle, qubit));
                }
            }
        }
    }

    @Config(not Unrestricted)
    operation qcst_steer(pulse : Int, qubit : Qubit, mode : Int) : Unit { body intrinsic; }

    /// The state with its part along an axis multiplied by e^{i angle}.
    @Config(Unrestricted)
    function Reflected(state : Complex[], reflection : (Complex[], Double)) : Complex[] {
        let (axis, angle) = reflection;
        let share = TimesC(Complex(Cos(angle) - 1.0, Sin(angle)), Overlap(axis, state));
        Mapped((c, along) -> PlusC(c, TimesC(share, along)), Zipped(state, axis))
    }

    /// ⟨a|b⟩.
    @Config(Unrestricted)
    function Overlap(a : Complex[], b : Complex[]) : Complex {
        Fold(PlusC, Complex(0.0, 0.0), Mapped((x, y) -> TimesC(Complex(x.Real, -x.Imag), y), Zipped(a, b)))
    }

    @Config(Unrestricted)
    function UnitState(state : Complex[]) : Complex[] {
        let norm = Sqrt(Overlap(state, state).Real);
        Mapped(c -> Complex(c.Real / norm, c.Imag / norm), state)
    }

    /// A sum of Fock states on a grid of so many qubits.
    @Config(Unrestricted)
    function GridWave(amplitudes : Complex[], bits : Int) : Complex[] {
        mutable wave = [Complex(0.0, 0.0), size = 1 <<< bits];
        for (level, c) in Enumerated(amplitudes) {
            let values = Qcst.Grid.FockWave(level, bits);
            wave = Mapped((sum, value) -> PlusC(sum, TimesC(c, Complex(value, 0.0))), Zipped(wave, values));
        }
        wave
    }
}
