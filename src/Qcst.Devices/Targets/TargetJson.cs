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
        json["modes"] = new JArray(target.Modes.Select(mode => With(mode.Coherence, new JObject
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
                    new JObject
                    {
                        ["name"] = qubit.Name,
                        ["frequency_hz"] = qubit.FrequencyHz,
                        ["anharmonicity_hz"] = qubit.AnharmonicityHz,
                        ["readout"] = qubit.Readout is { } readout
                            ? new JObject
                            {
                                ["duration_ns"] = readout.DurationNs,
                                ["error_0"] = UnlessZero(readout.Error0),
                                ["error_1"] = UnlessZero(readout.Error1),
                            }
                            : null,
                    })));
        json["dispersive"] = new JArray(target.Dispersive.Select(coupling => new JObject
        {
            ["qubit"] = coupling.Qubit,
            ["mode"] = coupling.Mode,
            ["chi_hz"] = coupling.ChiHz,
            ["chi_prime_hz"] = coupling.ChiPrimeHz,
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
        }));
        json["sources"] = target.Sources.IsEmpty ? null : new JArray(target.Sources.Select(source => new JObject
        {
            ["fields"] = new JArray(source.Fields),
            ["grade"] = source.Grade,
            ["source"] = source.Citation,
        }));
        json["lab"] = target.Lab is null ? null : JsonFile.Parse(target.Lab, target.File).Token;
        return json;
    }

    private static double? UnlessZero(double value) => value == 0 ? null : value;

    private static JObject With(Coherence coherence, JObject element)
    {
        element["t1_us"] = coherence.T1Us;
        element["t2_us"] = coherence.T2Us;
        element["thermal_population"] = UnlessZero(coherence.ThermalPopulation);
        return element;
    }
}
