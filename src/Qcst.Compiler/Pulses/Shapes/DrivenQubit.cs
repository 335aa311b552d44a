using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>A qubit under its drive, with rates in radians a sample.</summary>
/// <param name="Rabi">The rate of rotation for a signal of 1.</param>
/// <param name="Anharmonicity">Null for two levels.</param>
internal readonly record struct DrivenQubit(double Rabi, double? Anharmonicity)
{
    /// <summary>What a signal does to levels 0 and 1, and the amplitude that each loses to level 2.</summary>
    public (QubitMatrix Gate, Complex LeakFrom0, Complex LeakFrom1) Respond(
        ReadOnlySpan<Complex> signal, double scale = 1, double detuning = 0)
    {
        Levels zero = new(1, 0, 0), one = new(0, 1, 0);
        foreach (var sample in signal)
        {
            var lower = Rabi * scale / 2 * Complex.Conjugate(sample);
            var step = Anharmonicity is { } anharmonicity
                ? new Step(lower, Math.Sqrt(2) * lower, detuning, (2 * detuning) + anharmonicity)
                : new Step(lower, 0, detuning, 1);
            (zero, one) = (step.Evolve(zero), step.Evolve(one));
        }

        return (new QubitMatrix(zero.G, one.G, zero.E, one.E), zero.F, one.F);
    }

    private readonly record struct Levels(Complex G, Complex E, Complex F);

    /// <summary>exp(−iH) for a tridiagonal 3×3 H, as the polynomial in H that matches it at the three eigenvalues.</summary>
    private readonly struct Step
    {
        private readonly Complex lower, upper, constant, first, second;
        private readonly double energy1, energy2, low, middle;

        public Step(Complex lower, Complex upper, double energy1, double energy2)
        {
            (this.lower, this.upper, this.energy1, this.energy2) = (lower, upper, energy1, energy2);
            double mean = (energy1 + energy2) / 3, a = -mean, b = energy1 - mean, c = energy2 - mean;
            double radius = Math.Max(1e-30, Math.Sqrt(((a * a) + (b * b) + (c * c) + (2 * (lower.Norm() + upper.Norm()))) / 6));
            double determinant = (a * b * c) - (a * upper.Norm()) - (c * lower.Norm());
            double angle = Math.Acos(Math.Clamp(determinant / (2 * radius * radius * radius), -1, 1)) / 3;
            double high = mean + (2 * radius * Math.Cos(angle));
            low = mean + (2 * radius * Math.Cos(angle + (Math.Tau / 3)));
            middle = (3 * mean) - high - low;
            (constant, first) = (Phasor.Of(-low), Difference(low, middle));
            second = high > low ? (Difference(middle, high) - first) / (high - low) : 0;
        }

        public Levels Evolve(Levels state)
        {
            var once = Times(state, low);
            var twice = Times(once, middle);
            return new(
                (constant * state.G) + (first * once.G) + (second * twice.G),
                (constant * state.E) + (first * once.E) + (second * twice.E),
                (constant * state.F) + (first * once.F) + (second * twice.F));
        }

        /// <summary>The divided difference of e^{−ix}, in a form that is accurate for close points.</summary>
        private static Complex Difference(double x, double y)
        {
            double half = (y - x) / 2;
            return Phasor.Of((-(x + y) / 2) - (Math.PI / 2)) * (half == 0 ? 1 : Math.Sin(half) / half);
        }

        /// <summary>(H − shift) · state.</summary>
        private Levels Times(Levels state, double shift) => new(
            (Complex.Conjugate(lower) * state.E) - (shift * state.G),
            (lower * state.G) + ((energy1 - shift) * state.E) + (Complex.Conjugate(upper) * state.F),
            (upper * state.E) + ((energy2 - shift) * state.F));
    }
}
