using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Something that happens in a shot, at a time in nanoseconds. A pulse's time is its centre.</summary>
internal abstract record ShotStep(double Time);

/// <summary>A pulse on the qubit.</summary>
internal sealed record QubitTurn(double Time, QubitResponse Response, double Phase) : ShotStep(Time)
{
    public QubitMatrix Gate(double gain, double detuning) => QubitResponse.Phased(Response.At(gain, detuning), Phase);
}

/// <summary>A pulse on the cavity, with the displacement that it makes on the plan's target.</summary>
internal sealed record CavityPush(double Time, PushShape Shape, Complex Displacement) : ShotStep(Time);

/// <summary>A measurement of the qubit.</summary>
internal sealed record QubitRead(double Time) : ShotStep(Time);

/// <summary>Reads a plan's schedules as steps, so that the model describes what was really played.</summary>
internal sealed class ShotSteps(Target target)
{
    private readonly Dictionary<(string Channel, string Waveform, double Amplitude), QubitResponse> responses = [];
    private readonly Dictionary<string, PushShape> shapes = [];

    /// <summary>The steps of a shot in which every bit that is fed forward reads <paramref name="level"/>.</summary>
    public ShotStep[] Of(Schedule schedule, int level)
    {
        double sampleNs = target.Timing.SampleNs;
        Dictionary<string, double> frames = [];
        List<ShotStep> steps = [];
        foreach (var instruction in schedule.Instructions)
        {
            switch (instruction)
            {
                case ShiftPhase shift:
                    frames[shift.Channel] = frames.GetValueOrDefault(shift.Channel) + shift.Phase.Evaluate(_ => level);
                    break;
                case Measure measure:
                    steps.Add(new QubitRead(measure.Time * sampleNs));
                    break;
                case Play play:
                    steps.Add(Step(play, schedule.Waveforms[play.Waveform], play.Phase + frames.GetValueOrDefault(play.Channel)));
                    break;
            }
        }

        return [.. steps];
    }

    private ShotStep Step(Play play, ImmutableArray<Complex> samples, double phase)
    {
        var (channel, timing) = (target.ChannelNamed(play.Channel)!, target.Timing);
        double centre = (play.Time + (samples.Length / 2.0)) * timing.SampleNs, rate = timing.Rate(channel.FullScaleHz);
        if (channel.Kind == ChannelKind.Qubit)
        {
            var key = (play.Channel, play.Waveform, play.Amplitude);
            if (!responses.TryGetValue(key, out var response))
            {
                double? anharmonicity = target.Qubits[target.QubitIndex(channel.Qubits[0])].AnharmonicityHz * timing.Rate(1);
                responses[key] = response = new(samples, new DrivenQubit(rate * play.Amplitude, anharmonicity), timing.SampleNs);
            }

            return new QubitTurn(centre, response, phase);
        }

        if (!shapes.TryGetValue(play.Waveform, out var shape))
        {
            shapes[play.Waveform] = shape = new(samples, timing.SampleNs);
        }

        // dα/dt = −iε, and ε is the conjugate of the signal.
        return new CavityPush(centre, shape, -Complex.ImaginaryOne * rate * play.Amplitude * shape.Area * Phasor.Of(-phase));
    }
}
