using Newtonsoft.Json.Linq;

namespace Qcst.Formats;

/// <summary>Finds the channels of a QUAM state by their keys, since labs derive classes of their own.</summary>
internal sealed class QuamElements(QuamState state)
{
    public List<FoundElement> All() =>
    [
        .. state.Root.Properties().Where(top => top.Name != "wiring")
            .SelectMany(top => top.Descendants()).OfType<JObject>().Select(Read).OfType<FoundElement>(),
    ];

    private static string KeyOf(JToken? token) => (token?.Parent as JProperty)?.Name ?? "";

    /// <summary>The matrix that QUAM makes of a mixer's gain and phase imbalance.</summary>
    private static double[] Correction(double gain, double phase)
    {
        var (sin, cos) = Math.SinCos(phase);
        double norm = 1 / ((1 - (gain * gain)) * Math.Cos(2 * phase));
        return [norm * (1 - gain) * cos, norm * (1 + gain) * sin, norm * (1 - gain) * sin, norm * (1 + gain) * cos];
    }

    private FoundElement? Read(JObject channel)
    {
        bool microwave = !channel.ContainsKey("opx_output_I");
        var port = state.Get(channel, microwave ? "opx_output" : "opx_output_I");
        var converter = state.Get(channel, "frequency_converter_up");
        double? lo = microwave
            ? state.Number(port, "upconverter_frequency")
                ?? state.Number(port, "upconverters", $"{(long)(state.Number(channel, "upconverter") ?? 1)}", "frequency")
            : state.Number(channel, "LO_frequency")
                ?? state.Number(converter, "LO_frequency")
                ?? state.Number(converter, "local_oscillator", "frequency");
        if (lo is null)
        {
            return null;
        }

        var (owner, mixer) = (QuamState.Holder(channel), state.Get(converter, "mixer"));
        double? oscillator = state.Number(channel, "intermediate_frequency") ?? (state.Number(channel, "RF_frequency") - lo);
        return new FoundElement(NameOf(channel, microwave), lo.Value, oscillator ?? 0)
        {
            Owner = owner?.Path ?? "",
            FullOutput = microwave ? 1 : FoundElement.VoltsOf(state.Text(port, "output_mode")),
            HasExternalMixer = state.Get(converter, "local_oscillator") is not null,
            Correction = mixer is null
                ? null
                : Correction(state.Number(mixer, "correction_gain") ?? 0, state.Number(mixer, "correction_phase") ?? 0),
            Offsets = microwave ? null : [Offset(channel, "I"), Offset(channel, "Q")],
            Obstacle = state.Get(channel, "sticky") is not null
                ? "is sticky"
                : FoundElement.RateObstacle(state.Number(port, "sampling_rate")),
            Flip = FoundElement.FlipNames.Select(name => Flip(name, state.Get(channel, "operations", name)))
                .FirstOrDefault(flip => flip is not null),
            Readout = ReadoutOf(channel),

            // QUAM's own tools keep the anharmonicity as a positive number, and times in seconds.
            AnharmonicityHz = state.Number(owner, "anharmonicity") is { } given and not 0 ? -Math.Abs(given) : null,
            T1Us = Microseconds(owner, "T1"),
            T2Us = Microseconds(owner, "T2ramsey"),
        };
    }

    /// <summary>A time of a second or more was saved in other units, which cannot be told apart.</summary>
    private double? Microseconds(JToken? owner, string key) =>
        state.Number(owner, key) is > 0 and < 1 and var seconds ? Math.Round(1e6 * seconds, 3) : null;

    private double Offset(JObject channel, string part) =>
        state.Number(channel, $"opx_output_offset_{part}") ?? state.Number(channel, $"opx_output_{part}", "offset") ?? 0;

    /// <summary>A channel goes by its id, or by its key in a plain dictionary, or else by its owner's name and its key.</summary>
    private string NameOf(JObject channel, bool microwave)
    {
        var owner = QuamState.Holder(channel);
        bool inDictionary = QuamState.Holder(owner) == state.Root
            && state.Get(owner, "__class__") is null && state.Get(owner, "id") is null;
        return Id(channel, microwave ? "ch" : "IQ")
            ?? (inDictionary || owner == state.Root ? KeyOf(channel) : $"{Id(owner, "q") ?? KeyOf(owner)}.{KeyOf(channel)}");

        string? Id(JToken? item, string prefix) =>
            state.Text(item, "id") ?? (state.Number(item, "id") is { } number ? $"{prefix}{(long)number}" : null);
    }

    private (string, double, double)? Flip(string name, JToken? pulse)
    {
        if (state.Number(pulse, "length") is not (> 0 and < 1e6 and var length)
            || state.Number(pulse, "amplitude") is not { } peak)
        {
            return null;
        }

        double? area = state.Text(pulse, "__class__")?.Split('.')[^1] switch
        {
            "SquarePulse" => length,
            "DragCosinePulse" => (length - 1) / 2,
            "GaussianPulse" or "DragGaussianPulse" or "DragPulse" when state.Number(pulse, "sigma") is > 0 and var sigma =>
                Gaussian((int)length, sigma, subtracted: state.Get(pulse, "subtracted") is not JValue { Value: false }),
            _ => null,
        };
        return area is null ? null : (name, length, Math.Abs(peak) * area.Value);

        static double Gaussian(int length, double sigma, bool subtracted)
        {
            double At(int n) => Math.Exp(-Math.Pow((n - ((length - 1) / 2.0)) / sigma, 2) / 2);
            return Enumerable.Range(0, length).Sum(n => At(n) - (subtracted ? At(0) : 0));
        }
    }

    /// <summary>QUAM turns the weights iw1 and iw2 by the lab's own angle, so no angle is read here.</summary>
    private FoundReadout? ReadoutOf(JObject channel)
    {
        var operations = (state.Get(channel, "operations") as JObject)?.Properties().Select(operation => operation.Name) ?? [];
        string? name = operations.OrderBy(key => key != "readout").FirstOrDefault(key =>
            key == "readout"
                || state.Text(channel, "operations", key, "__class__")?.Contains("Readout", StringComparison.Ordinal) == true);
        bool measures = channel.ContainsKey("opx_input_I") || channel.ContainsKey("opx_input");
        if (name is null || !measures || state.Number(channel, "operations", name, "length") is not { } length)
        {
            return null;
        }

        // A state leaves out what is at QUAM's default.
        bool microwave = !channel.ContainsKey("opx_output_I"), oneInput = !microwave && !channel.ContainsKey("opx_input_I");
        double flight = state.Number(channel, "time_of_flight") ?? (microwave ? 280 : 140);
        return new FoundReadout(name, length, flight, oneInput ? [("out1", "iw1")] : [("out1", "iw1"), ("out2", "iw2")])
        {
            WeightsAreCertain = true,
            Threshold = state.Number(channel, "operations", name, "threshold") is { } threshold and not 0 ? threshold : null,
            DepletionNs = state.Number(channel, "depletion_time"),
            Errors = (state.Number(channel, "confusion_matrix", "0", "1"), state.Number(channel, "confusion_matrix", "1", "0"))
                is ({ } fromGround, { } fromExcited) ? (fromGround, fromExcited) : null,
        };
    }
}
