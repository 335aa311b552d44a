// The simulator's oscillator. A grid of g qubits holds ψ(q) at G = 2^g points, √(2π/G) apart and centred on zero, and so
// covers |q|, |p| < √(πG/2). Whatever leaves that square wraps round. Every gate is made of phases in q and phases in p.
// A `signs` argument lists qubits whose Z operators multiply the exponent.
namespace Qcst.Grid {
    import Std.Arrays.*, Std.Convert.IntAsDouble, Std.Math.*;

    /// D(α s), where s is the sum of each term's weight times its signs.
    operation Shift(alpha : Complex, terms : (Double, Qubit[])[], grid : Qubit[]) : Unit is Adj {
        // Half the phase in q on each side of the phase in p is exact, as [q, p] is a number.
        Kick(alpha.Imag / Sqrt(2.0), terms, grid);
        if alpha.Real != 0.0 {
            within { ToMomentum(grid); } apply { Kick(-Sqrt(2.0) * alpha.Real, terms, Reversed(grid)); }
        }
        Kick(alpha.Imag / Sqrt(2.0), terms, grid);
    }

    /// exp(−iθn).
    operation Turn(theta : Double, signs : Qubit[], grid : Qubit[]) : Unit is Adj {
        let angle = Qcst.Wrap(2.0 * PI(), theta);
        for step in SmallSteps(angle) {
            Shears(-Tan(step / 2.0) / 2.0, -Sin(step) / 2.0, signs, [grid]);
        }
        // n is (q² + p²)/2 less a half.
        PhaseByParity(angle / 2.0, signs);
    }

    /// exp((ζ*a² − ζa†²)/2) with ζ = r e^{iθ}.
    operation Squeeze(r : Double, theta : Double, grid : Qubit[]) : Unit is Adj {
        within { Turn(theta / 2.0 - PI() / 4.0, [], grid); }
        apply { Shears(-Tanh(r / 2.0) / 2.0, Sinh(r) / 2.0, [], [grid]); }
    }

    /// exp(−i(θ/2)(e^{iφ}a†b + e^{−iφ}ab†)).
    operation BeamSplitter(theta : Double, phi : Double, a : Qubit[], b : Qubit[]) : Unit is Adj {
        within { Turn(phi, [], a); }
        apply {
            for step in SmallSteps(Qcst.Wrap(2.0 * PI(), theta / 2.0)) {
                Shears(-Tan(step / 2.0), -Sin(step), [], [a, b]);
            }
        }
    }

    /// Takes empty grids to a sum of Fock states. Each term gives a level for every grid, and an amplitude.
    operation LoadFock(terms : (Int[], Complex)[], grids : Qubit[][]) : Unit {
        let qubits = Flattened(grids);
        mutable wave = [Complex(0.0, 0.0), size = 1 <<< Length(qubits)];
        for (levels, amplitude) in terms {
            mutable product = [1.0];
            for (level, grid) in Zipped(levels, grids) {
                let lower = product;
                product = FlatMapped(high -> Mapped(low -> low * high, lower), FockWave(level, Length(grid)));
            }
            wave = Mapped((sum, value) -> PlusC(sum, TimesC(amplitude, Complex(value, 0.0))), Zipped(wave, product));
        }
        let weight = Fold((sum, c) -> sum + AbsSquaredComplex(c), 0.0, wave);
        Std.Diagnostics.Fact(AbsD(weight - 1.0) < 1e-6, $"The grid holds a weight of {weight} of the state, not 1.");
        Qcst.PrepareState(wave, qubits);
    }

    /// The amplitudes of one Fock state on a grid.
    function FockWave(level : Int, bits : Int) : Double[] {
        let last = (1 <<< bits) - 1;
        MappedOverRange(j -> Sqrt(Step(bits)) * Hermite(level, IntAsDouble(2 * j - last) * Step(bits) / 2.0), 0..last)
    }

    /// The normalised Hermite function ψ_level(q).
    function Hermite(level : Int, q : Double) : Double {
        mutable (previous, current) = (0.0, E()^(-q * q / 2.0) / PI()^0.25);
        for k in 1..level {
            let n = IntAsDouble(k);
            (previous, current) = (current, Sqrt(2.0 / n) * q * current - Sqrt((n - 1.0) / n) * previous);
        }
        current
    }

    function Step(bits : Int) : Double {
        Sqrt(2.0 * PI() / IntAsDouble(1 <<< bits))
    }

    /// The terms of the grid's coordinate, Σ w_k Z_k.
    function Coordinate(grid : Qubit[]) : (Double, Qubit)[] {
        Zipped(Mapped(w -> w * Step(Length(grid)), Qcst.CentredWeights(Length(grid))), grid)
    }

    /// An angle in equal parts of at most π/4, whose shears stretch a state by 9% at most.
    function SmallSteps(angle : Double) : Double[] {
        let count = Ceiling(AbsD(angle) / (PI() / 4.0));
        [angle / IntAsDouble(count), size = count]
    }

    /// Afterwards the reversed grid holds p, up to phases that the adjoint takes back.
    operation ToMomentum(grid : Qubit[]) : Unit is Adj {
        let size = 1 <<< Length(grid);
        for k in 0..Length(grid) - 1 {
            R1Frac((size - 1) <<< k, Length(grid), grid[k]);
        }
        Adjoint ApplyQFT(Reversed(grid));
    }

    /// exp(i · strength · s · x), where x is the grid's coordinate and s is as in `Shift`.
    operation Kick(strength : Double, terms : (Double, Qubit[])[], grid : Qubit[]) : Unit is Adj {
        for (weight, signs) in terms {
            for (x, qubit) in Coordinate(grid) {
                PhaseByParity(strength * weight * x, signs + [qubit]);
            }
        }
    }

    /// exp(i outer q_a q_b) · exp(i inner p_a p_b) · exp(i outer q_a q_b) on two grids, or on one that is both a and b.
    operation Shears(outer : Double, inner : Double, signs : Qubit[], grids : Qubit[][]) : Unit is Adj {
        let (a, b) = (Head(grids), Tail(grids));
        Shear(outer, signs, a, b);
        within { ApplyToEachA(ToMomentum, grids); } apply { Shear(inner, signs, Reversed(a), Reversed(b)); }
        Shear(outer, signs, a, b);
    }

    /// exp(i · strength · x_a x_b).
    operation Shear(strength : Double, signs : Qubit[], a : Qubit[], b : Qubit[]) : Unit is Adj {
        for (x, first) in Coordinate(a) {
            for (y, second) in Coordinate(b) {
                PhaseByParity(strength * x * y, first == second ? signs | signs + [first, second]);
            }
        }
    }

    /// exp(i · angle · Z…Z), leaving out a global phase.
    operation PhaseByParity(angle : Double, qubits : Qubit[]) : Unit is Adj {
        if angle != 0.0 and not IsEmpty(qubits) {
            within { ApplyCNOTChain(qubits); } apply { Rz(-2.0 * angle, Tail(qubits)); }
        }
    }
}
