using Newtonsoft.Json.Linq;
using Qcst.Files;

namespace Qcst.Devices;

/// <summary>The writing half of <see cref="TargetFile"/>. Optional figures at their default are left out.</summary>
internal static class TargetJson
{
    public static JObject From(Target target, JObject json, IReadOnlyDictionary<string, ChannelKind> kinds)
    {
        var timing = target.Timing;
        json["name"] = target.Name;
        json["description"] = target.Description;
        json["timing"] = new JObject
        {
            ["sample_ns"] = timing.SampleNs,
            ["granularity"] = timing.Granularity,
            ["min_pulse"] = timing.MinPulse,
            ["feedback_latency_ns"] = timing.FeedbackLatencyNs,
            ["min_wait"] = timing.MinWait == 0 ? null : timing.MinWait,
            ["phase_arithmetic_ns"] = UnlessZero(timing.PhaseArithmeticNs),
            ["lookup_ns"] = UnlessZero(timing.LookupNs),
            ["max_lookup_bits"] = timing.MaxLookupBits,
        };
        json["modes"] = new JArray(target.Modes.Select(mode => With(mode.Coherence, mode.DriftHz, new JObject
        {
            ["name"] = mode.Name,
            ["frequency_hz"] = mode.FrequencyHz,
            ["kerr_hz"] = mode.KerrHz,
            ["max_photons"] = mode.MaxPhotons,
        })));
        json["qubits"] = new JArray(
            target.Qubits.Select(qubit =>
                With(
                    qubit.Coherence,
                    qubit.DriftHz,
                    new JObject
                    {
                        ["name"] = qubit.Name,
                        ["frequency_hz"] = qubit.FrequencyHz,
                        ["anharmonicity_hz"] = qubit.AnharmonicityHz,
                        ["readout"] = qubit.Readout is { } readout ? From(readout) : null,
                    })));
        json["dispersive"] = new JArray(target.Dispersive.Select(coupling => new JObject
        {
            ["qubit"] = coupling.Qubit,
            ["mode"] = coupling.Mode,
            ["chi_hz"] = coupling.ChiHz,
            ["chi_prime_hz"] = coupling.ChiPrimeHz,
        }));
        json["cross_kerr"] = target.CrossKerr.IsEmpty ? null : new JArray(target.CrossKerr.Select(coupling => new JObject
        {
            ["modes"] = new JArray(coupling.First, coupling.Second),
            ["kerr_hz"] = coupling.KerrHz,
        }));
        json["channels"] = new JArray(target.Channels.Select(channel => new JObject
        {
            ["name"] = channel.Name,
            ["kind"] = kinds.First(kind => kind.Value == channel.Kind).Key,
            ["qubit"] = channel.Qubits.Length == 1 ? channel.Qubits[0] : null,
            ["qubits"] = channel.Qubits.Length == 2 ? new JArray(channel.Qubits) : null,
            ["mode"] = channel.Mode,
            ["full_scale_hz"] = channel.FullScaleHz,
            ["pulse_ns"] = channel.PulseNs,
            ["delay_ns"] = UnlessZero(channel.DelayNs),
        }));
        json["uncertainties"] = Entries(target.Uncertainties, deviation => deviation);
        json["correlations"] = target.Correlations is not { } correlations ? null : new JObject
        {
            ["fields"] = new JArray(correlations.Fields),
            ["matrix"] = new JArray(correlations.Matrix.Select(row => new JArray(row))),
        };
        json["sources"] = target.Sources.IsEmpty ? null : new JArray(target.Sources.Select(source => new JObject
        {
            ["fields"] = new JArray(source.Fields),
            ["grade"] = source.Grade,
            ["source"] = source.Citation,
        }));
        json["lab"] = target.Lab is null ? null : JsonFile.Parse(target.Lab, target.File).Token;
        return json;
    }

    private static JObject From(Readout readout) => new()
    {
        ["duration_ns"] = readout.DurationNs,
        ["error_0"] = UnlessZero(readout.Error0),
        ["error_1"] = UnlessZero(readout.Error1),
        ["mode_phases"] = Entries(readout.ModePhases, turn => new JArray(turn.Ground, turn.Excited)),
        ["mode_blur"] = Entries(readout.ModeBlur, blur => blur),
    };

    private static JObject? Entries<T>(ImmutableSortedDictionary<string, T> values, Func<T, JToken> write) =>
        values.IsEmpty ? null : new JObject(values.Select(entry => new JProperty(entry.Key, write(entry.Value))));

    private static double? UnlessZero(double value) => value == 0 ? null : value;

    private static JObject With(Coherence coherence, double driftHz, JObject element)
    {
        element["t1_us"] = coherence.T1Us;
        element["t2_us"] = coherence.T2Us;
        element["thermal_population"] = UnlessZero(coherence.ThermalPopulation);
        element["drift_hz"] = UnlessZero(driftHz);
        return element;
    }
}
