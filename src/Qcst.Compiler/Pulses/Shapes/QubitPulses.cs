using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics.RootFinding;
using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>A pulse that makes U(θ, <paramref name="Phi"/>, <paramref name="Lambda"/>).</summary>
/// <param name="Waveform">Its samples.</param>
/// <param name="Amplitude">Their factor.</param>
/// <param name="Phi">The phase that it adds last.</param>
/// <param name="Lambda">The phase that it adds first.</param>
/// <param name="Flank">To first order in χ, it acts as an instant gate with this many samples of exposure on each side.</param>
internal sealed record QubitPulse(Waveform Waveform, double Amplitude, double Phi, double Lambda, double Flank)
{
    public int Length => Waveform.Length;
}

/// <summary>
/// The calibrated pulses of one qubit. Three levels get a derivative term (DRAG) against leakage, and a detuning.
/// </summary>
internal sealed class QubitPulses
{
    private const double MostLeakage = 1e-5;
    private const int LongestShaped = 1 << 13;

    private static readonly ConditionalWeakTable<Target, ConcurrentDictionary<int, QubitPulses>> Calibrations = [];

    private readonly Target target;
    private readonly Channel drive;
    private readonly string name;
    private readonly DrivenQubit qubit;
    private readonly Lazy<QubitPulse> quarterTurn;
    private readonly Lazy<QubitPulse> halfTurn;
    private readonly ConcurrentDictionary<double, QubitPulse> broadFlips = [];

    private QubitPulses(Target target, int index)
    {
        (this.target, name) = (target, target.Qubits[index].Name);
        drive = target.QubitDrive(index)
            ?? throw target.Refusal(
                "channels", $"qubit {Quoted.Text(name)} has gates but no drive", "Give it a channel of kind 'qubit'.");
        qubit = new DrivenQubit(
            target.Timing.Rate(drive.FullScaleHz),
            target.Qubits[index].AnharmonicityHz * target.Timing.Rate(1));
        (quarterTurn, halfTurn) = (new(() => Calibrate(Math.PI / 2)), new(() => Calibrate(Math.PI)));
    }

    public static QubitPulses Of(Target target, int qubit) =>
        Calibrations.GetOrCreateValue(target).GetOrAdd(qubit, index => new QubitPulses(target, index));

    /// <summary>An X, which stays one while photons detune the qubit by about <paramref name="starkShift"/> a sample.</summary>
    public QubitPulse Flip(double starkShift = 0)
    {
        var plain = halfTurn.Value;
        return BroadFlip.DesignShift(starkShift, plain.Length) is { } shift
            ? broadFlips.GetOrAdd(shift, _ => new BroadFlip(qubit, plain, shift).Design())
            : plain;
    }

    /// <summary>A pulse with this θ in (0, π]: the nearer calibrated pulse that can reach it, scaled down.</summary>
    public QubitPulse Rotation(double theta)
    {
        var (full, fullAngle) =
            theta <= (Math.PI / 2) + NativeGates.Negligible ? (quarterTurn.Value, Math.PI / 2) : (halfTurn.Value, Math.PI);
        if (qubit.Anharmonicity is null)
        {
            return full with { Amplitude = full.Amplitude * Math.Min(1, theta / fullAngle), Flank = Flank(full.Waveform, theta) };
        }

        QubitMatrix Played(double scale) => qubit.Respond(full.Waveform.Samples.AsSpan(), scale * full.Amplitude).Gate;
        double Miss(double scale) => Played(scale).ToAngles().Theta - theta;
        double scale = Miss(1) < 1e-8 ? 1 : Brent.FindRoot(Miss, 0, 1, accuracy: NativeGates.Negligible / 10, maxIterations: 200);
        var (_, phi, lambda) = Played(scale).ToAngles();
        return new QubitPulse(full.Waveform, scale * full.Amplitude, phi, lambda, Flank(full.Waveform, theta));
    }

    /// <summary>
    /// Averaged over a symmetric pulse, Z lies midway between Z before and Z after. Towards a flip those two cancel and no finite
    /// flank would do, so it is capped.
    /// </summary>
    private static double Flank(Waveform waveform, double theta)
    {
        double area = waveform.Samples.Sum(sample => sample.Magnitude), turned = 0, along = 0;
        foreach (double share in waveform.Samples.Select(sample => sample.Magnitude / area))
        {
            along += Math.Cos(theta * (turned + (share / 2) - 0.5));
            turned += share;
        }

        return Math.Min(along / (2 * Math.Cos(theta / 2)), 2 * waveform.Length);
    }

    private QubitPulse Calibrate(double theta)
    {
        var envelope = Envelope.For(target, drive, theta / Math.Abs(qubit.Rabi));
        double flank = envelope.Length / 2.0;
        if (qubit.Anharmonicity is not { } anharmonicity)
        {
            // exp(−iθX/2) is U(θ, −π/2, π/2).
            return new QubitPulse(envelope.ToWaveform(), theta / (qubit.Rabi * envelope.Area), -Math.PI / 2, Math.PI / 2, flank);
        }

        for (; envelope.Length <= LongestShaped && anharmonicity != 0; envelope = Stretched(envelope))
        {
            if (Shape(envelope, theta, anharmonicity) is { } samples)
            {
                var waveform = new Waveform($"x{Math.Round(theta * 180 / Math.PI)}", [.. samples]);
                return new QubitPulse(waveform, 1, -Math.PI / 2, Math.PI / 2, envelope.Length / 2.0);
            }
        }

        throw target.Refusal(
            $"qubits[{target.QubitIndex(name)}].anharmonicity_hz",
            $"no pulse of up to {LongestShaped} samples turns this qubit without leaking into its third level",
            "Check that figure and the drive's full_scale_hz, and their units.");
    }

    private Envelope Stretched(Envelope envelope)
    {
        int extra = (int)target.Timing.OnGrid(Math.Max(1, envelope.Length / 8));
        return new Envelope(envelope.Edges + extra, envelope.Length + extra);
    }

    /// <summary>The samples of exp(−iθX/2), or null if at this length they leak or pass full scale.</summary>
    private Complex[]? Shape(Envelope envelope, double theta, double anharmonicity)
    {
        Complex[] Samples(double[] p) => [.. Enumerable.Range(0, envelope.Length).Select(sample =>
        {
            double time = sample + 0.5;
            var shape = new Complex(envelope.At(time), p[1] * envelope.SlopeAt(time) / anharmonicity);
            return p[0] * theta / (qubit.Rabi * envelope.Area) * shape * Phasor.Of(p[2] * ((time / envelope.Length) - 0.5));
        })];

        // Reversing time conjugates the pulse, so its matrix is symmetric, and two conditions make it a rotation about X.
        double[] Residuals(double[] p)
        {
            var (gate, leak0, leak1) = qubit.Respond(Samples(p));
            var common = Complex.ImaginaryOne * Complex.Conjugate(gate.M10) / gate.M10.Magnitude;
            return PulseFit.Flatten(100 * ((gate.M00 * -common) - Math.Cos(theta / 2)), leak0, leak1);
        }

        var (parameters, cost) = PulseFit.Minimise(Residuals, [1, 1, 0], goal: 1e-12, mostSteps: 30);
        var samples = Samples(parameters);
        return cost / 2 <= MostLeakage && samples.All(sample => sample.Magnitude <= 1) ? samples : null;
    }
}
