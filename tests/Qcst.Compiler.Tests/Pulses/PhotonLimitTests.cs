using Qcst.Devices;
using static Qcst.Compiler.Tests.PulseBench;

namespace Qcst.Compiler.Tests;

public class PhotonLimitTests
{
    /// <summary>With no Kerr terms, each branch follows dα/dt = −i(χkα + ε).</summary>
    private static readonly Target Linear = Transmon with
    {
        Modes = [Transmon.Modes[0] with { KerrHz = 0, MaxPhotons = 400 }],
        Dispersive = [new("q0", "cavity", -32800, 0)],
    };

    [Fact]
    public void TheLimitHoldsOnEveryBranchOfAShotWithItsInput()
    {
        Complex[] kicks = [new(0, 0.8), new(0, 0.8), 3, new(1.5, 0.5), 0.7];
        var circuit = On(Linear, c =>
        {
            foreach (var (round, kick) in kicks.Index())
            {
                c.If(c.H(Q0).Cd(Q0, Cavity, kick).H(Q0).Measure(Q0, $"m{round}"), reset => reset.X(Q0));
            }
        }).ForItsOutputs();
        var input = new ModeStart(0, new Complex(1, -2), Radius: 2);

        Assert.InRange(WorstBranch(PulseCompiler.Compile(circuit, Linear, inputs: [input]), kicks, input), 340, 400);
        Assert.InRange(WorstBranch(PulseCompiler.Compile(circuit, Linear), kicks, input), 480, 900);
    }

    [Fact]
    public void DisplacementsThatPassTheLimitTogetherAreRefused()
    {
        var twice = On(Linear, c => c.Displace(Cavity, 12).Barrier().Displace(Cavity, 12));
        var refusal = Assert.Throws<QcstException>(() => PulseCompiler.Compile(twice, Linear));
        Assert.Equal("modes[0].max_photons", refusal.Place);
        Assert.Contains("576 photons", refusal.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void AnInputAboveTheLimitIsRefusedByName()
    {
        var program = new QcstProgram(Protocol.Husimi) { Input = NamedStates.Squeezed(Math.Asinh(1), 0.4, new Complex(12, 16)) };
        Assert.Contains("the input has 401 photons", Assert.Throws<QcstException>(() => ModeStart.Of(program, Linear)).Cause);
    }

    /// <summary>
    /// Integrates the cavity's pulses through each ECD, for both levels of the qubit and every sign of the earlier kicks.
    /// The frame has been shifted to the circuit's axes at each ECD's start, so its plays' own phases are enough.
    /// </summary>
    private static double WorstBranch(Schedule schedule, Complex[] kicks, ModeStart input)
    {
        Complex[] starts = [input.Centre];
        double peak = 0;
        foreach (var (plays, kick) in schedule.Plays("cavity.drive").Chunk(4).Zip(kicks))
        {
            var signal = new Complex[plays[^1].Time + schedule.Waveforms[plays[^1].Waveform].Length - plays[0].Time];
            foreach (var play in plays)
            {
                Complex[] samples =
                    [.. schedule.Waveforms[play.Waveform].Select(w => w * play.Amplitude * Phasor.Of(play.Phase))];
                samples.CopyTo(signal, play.Time - plays[0].Time);
            }

            foreach (var (start, excitedFirst) in starts.SelectMany(start => new[] { (start, true), (start, false) }))
            {
                var alpha = start;
                foreach (var (t, sample) in signal.Index())
                {
                    alpha *= Phasor.Of(t < signal.Length / 2 == excitedFirst ? Math.Tau * 32800e-9 : 0);
                    alpha -= Complex.ImaginaryOne * Math.Tau * 0.4 * Complex.Conjugate(sample);
                    peak = Math.Max(peak, Math.Pow(alpha.Magnitude + input.Radius, 2));
                }
            }

            starts = [.. starts.SelectMany(start => new[] { start + kick, start - kick })];
        }

        return peak;
    }
}
