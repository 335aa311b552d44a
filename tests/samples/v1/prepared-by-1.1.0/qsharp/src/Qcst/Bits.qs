// Random bits, feed-forward and decoding. Feed-forward branches on bits and keeps every angle a constant, so the hardware
// needs no floating-point arithmetic.
namespace Qcst {
    import Std.Convert.ResultArrayAsInt, Std.Convert.IntAsDouble, Std.Math.Floor;

    export FlipCoin, PhaseByBits, PhaseByTable;

    /// A fair bit, from a qubit that is in |0⟩ and is left there.
    operation FlipCoin(coin : Qubit) : Result {
        H(coin);
        MResetZ(coin)
    }

    /// R1 by the sum of the angles whose bits are One.
    operation PhaseByBits(angles : Double[], bits : Result[], target : Qubit) : Unit {
        for k in 0..Length(bits) - 1 {
            if bits[k] == One {
                R1(angles[k], target);
            }
        }
    }

    /// R1 by the angle that the bits select. The first bit is the lowest of the index.
    operation PhaseByTable(angles : Double[], bits : Result[], target : Qubit) : Unit {
        let selected = ResultArrayAsInt(bits);
        for index in 0..Length(angles) - 1 {
            if index == selected {
                R1(angles[index], target);
            }
        }
    }

    /// The sum of the weights whose bits are One.
    @Config(Unrestricted)
    function Weigh(weights : Double[], bits : Result[]) : Double {
        mutable sum = 0.0;
        for k in 0..Length(bits) - 1 {
            sum += bits[k] == One ? weights[k] | 0.0;
        }
        sum
    }

    /// The value that the bits select. The first bit is the lowest of the index.
    @Config(Unrestricted)
    function LookUp(values : Double[], bits : Result[]) : Double {
        values[ResultArrayAsInt(bits)]
    }

    /// Folds a value into [−period/2, period/2). One that rounding left just under the top goes to the bottom.
    function Wrap(period : Double, value : Double) : Double {
        value - period * IntAsDouble(Floor(value / period + 0.5 + 1e-9))
    }
}
