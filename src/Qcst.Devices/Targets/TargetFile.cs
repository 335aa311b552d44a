using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Devices;

/// <summary>Reads and writes target files, and holds the targets that ship with the library.</summary>
public static class TargetFile
{
    private const string Format = "qcst-target";
    private const string ResourcePrefix = "targets/";
    private const int MostElements = 64;
    private const double LongestNs = 1e9;
    private const double LongestDelayNs = 1e5;
    private const double HighestHz = 1e16;
    private const double LargestAngle = 1e4;

    private static readonly string[] CoherenceKeys = ["t1_us", "t2_us", "thermal_population", "drift_hz"];

    private static readonly Dictionary<string, ChannelKind> Kinds = new()
    {
        ["mode"] = ChannelKind.Mode,
        ["qubit"] = ChannelKind.Qubit,
        ["longitudinal"] = ChannelKind.Longitudinal,
        ["controlled_phase"] = ChannelKind.ControlledPhase,
    };

    /// <summary>The names of the shipped targets.</summary>
    public static ImmutableArray<string> Shipped { get; } =
    [
        .. typeof(TargetFile)
            .Assembly.GetManifestResourceNames()
            .Select(name => name[ResourcePrefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>Reads the shipped target of this name, or else the file at this path.</summary>
    /// <exception cref="QcstException">There is no such target, or it is not valid.</exception>
    public static Target Load(string nameOrPath) => Read(LoadJson(nameOrPath));

    /// <summary>The text of a target file.</summary>
    public static string Write(Target target)
    {
        ArgumentNullException.ThrowIfNull(target);
        return JsonFile.Write(TargetJson.From(target, JsonFile.Header(Format), Kinds));
    }

    internal static JsonField LoadJson(string nameOrPath)
    {
        if (Shipped.Contains(nameOrPath))
        {
            using var reader = new StreamReader(
                typeof(TargetFile).Assembly.GetManifestResourceStream(ResourcePrefix + nameOrPath)!);
            return JsonFile.Parse(reader.ReadToEnd(), nameOrPath);
        }

        return Path.Exists(nameOrPath) ? JsonFile.Read(nameOrPath) : throw new QcstException(
            $"{Quoted.Text(nameOrPath)} is neither a file nor a shipped target", Spelling.Suggest(nameOrPath, Shipped));
    }

    internal static Target Read(JsonField root)
    {
        JsonFile.Open(
            root,
            Format,
            "name",
            "description",
            "timing",
            "modes",
            "qubits",
            "dispersive",
            "cross_kerr",
            "channels",
            "uncertainties",
            "correlations",
            "sources",
            "lab");
        var modes = Named(root["modes"], MostElements, ReadMode);
        var names = new Names([], [.. modes.Select(mode => mode.Name)]);
        var qubits = Named(root["qubits"], MostElements, field => ReadQubit(field, names));
        names = names with { Qubits = [.. qubits.Select(qubit => qubit.Name)] };
        var target = new Target(
            root["name"].Text(),
            ReadTiming(root["timing"]),
            modes,
            qubits,
            ReadCouplings(root.Optional("dispersive")?.Items() ?? [], names),
            Named(root["channels"], MostElements * MostElements, field => ReadChannel(field, names)))
        {
            Description = root.Optional("description")?.Text(),
            CrossKerr = ReadCrossKerr(root.Optional("cross_kerr")?.Items() ?? [], names),
            Sources = [.. (root.Optional("sources")?.Items() ?? []).Select(ReadSource)],
            Lab = root.Optional("lab") is { } lab
                ? (lab.Token as JObject ?? throw lab.Error("this is not an object", "Write it in { }.")).ToString()
                : null,
            File = root.File,
        };
        return UncertaintyJson.Read(root, target);
    }

    private static ImmutableArray<T> Named<T>(JsonField list, int most, Func<JsonField, T> read)
    {
        var items = list.Items();
        if (items.Count > most)
        {
            throw list.Error(
                $"there are {items.Count} entries and the limit is {most}",
                "Describe only the part of the device that is used.");
        }

        ImmutableArray<T> values = [.. items.Select(read)];
        var seen = new HashSet<string>();
        foreach (var name in items.Select(item => item["name"]).Where(name => !seen.Add(name.Text())))
        {
            throw name.Error($"the name {Quoted.Text(name.Text())} is used twice", "Give each its own name.");
        }

        return values;
    }

    private static Timing ReadTiming(JsonField field)
    {
        field.Only(
            "sample_ns",
            "granularity",
            "min_pulse",
            "feedback_latency_ns",
            "min_wait",
            "phase_arithmetic_ns",
            "lookup_ns",
            "max_lookup_bits");
        return new Timing(
            field["sample_ns"].Number(0.01, 1e6),
            field.Optional("granularity")?.Integer(1, 4096) ?? 1,
            field.Optional("min_pulse")?.Integer(0, 1 << 16) ?? 1,
            field.Optional("feedback_latency_ns")?.Number(0, LongestNs) ?? 0)
        {
            MinWait = field.Optional("min_wait")?.Integer(0, 1 << 16) ?? 0,
            PhaseArithmeticNs = field.Optional("phase_arithmetic_ns")?.Number(0, LongestNs) ?? 0,
            LookupNs = field.Optional("lookup_ns")?.Number(0, LongestNs) ?? 0,
            MaxLookupBits = field.Optional("max_lookup_bits")?.Integer(0, 20),
        };
    }

    private static TargetMode ReadMode(JsonField field) => new(
        field.Only(["name", "frequency_hz", "kerr_hz", "max_photons", .. CoherenceKeys])["name"].Text(),
        Hertz(field["frequency_hz"]),
        field.Optional("kerr_hz") is { } kerr ? Hertz(kerr) : 0,
        field.Optional("max_photons")?.Positive(1e8),
        ReadCoherence(field, Coherence.MostPhotons))
    {
        DriftHz = field.Optional("drift_hz")?.Number(0, HighestHz) ?? 0,
    };

    private static TargetQubit ReadQubit(JsonField field, Names names) =>
        new(
            field.Only(["name", "frequency_hz", "anharmonicity_hz", "readout", .. CoherenceKeys])["name"].Text(),
            Hertz(field["frequency_hz"]),
            field.Optional("anharmonicity_hz") is { } anharmonicity ? Hertz(anharmonicity) : null,
            field.Optional("readout") is { } readout ? ReadReadout(readout, names) : null,
            ReadCoherence(field, Coherence.MostExcited))
        {
            DriftHz = field.Optional("drift_hz")?.Number(0, HighestHz) ?? 0,
        };

    private static Readout ReadReadout(JsonField field, Names names) => new(
        field.Only("duration_ns", "error_0", "error_1", "mode_phases", "mode_blur")["duration_ns"].Number(0, LongestNs),
        field.Optional("error_0")?.Number(0, 1) ?? 0,
        field.Optional("error_1")?.Number(0, 1) ?? 0)
    {
        ModePhases = names.ByMode(field.Optional("mode_phases"), ReadTurn),
        ModeBlur = names.ByMode(field.Optional("mode_blur"), blur => blur.Number(0, LargestAngle)),
    };

    private static ReadoutTurn ReadTurn(JsonField field) => field.IsArray && field.Items() is [var ground, var excited]
        ? new ReadoutTurn(ground.Number(-LargestAngle, LargestAngle), excited.Number(-LargestAngle, LargestAngle))
        : throw field.Error("two angles are needed", "Write [turn with the qubit in |0>, turn with it excited], in radians.");

    private static ImmutableArray<CrossKerr> ReadCrossKerr(IReadOnlyList<JsonField> fields, Names names)
    {
        var pairs = new HashSet<(string, string)>();
        return
        [
            .. fields.Select(field =>
            {
                string[] modes = [.. field.Only("modes", "kerr_hz")["modes"].Items().Select(names.Mode)];
                return modes is not [var first, var second] || first == second
                    ? throw field["modes"].Error("a cross-Kerr joins two different modes", "Name two.")
                    : pairs.Add((first, second)) && pairs.Add((second, first))
                    ? new CrossKerr(first, second, Hertz(field["kerr_hz"]))
                    : throw field.Error("these modes are coupled twice", "Keep one entry.");
            }),
        ];
    }

    private static Coherence ReadCoherence(JsonField field, double mostThermal)
    {
        double? t1 = field.Optional("t1_us")?.Positive(), t2 = field.Optional("t2_us")?.Positive();
        return t2 > 2 * t1 * (1 + 1e-12)
            ? throw field["t2_us"]
                .Error($"t2_us is {t2}, more than twice t1_us of {t1}, which no device can have", "Correct one of the two.")
            : new Coherence(t1, t2, field.Optional("thermal_population")?.Number(0, mostThermal) ?? 0);
    }

    private static ImmutableArray<DispersiveCoupling> ReadCouplings(IReadOnlyList<JsonField> fields, Names names)
    {
        var pairs = new HashSet<(string, string)>();
        return
        [
            .. fields.Select(field =>
            {
                field.Only("qubit", "mode", "chi_hz", "chi_prime_hz");
                var (qubit, mode) = (names.Qubit(field["qubit"]), names.Mode(field["mode"]));
                return pairs.Add((qubit, mode))
                    ? new DispersiveCoupling(
                        qubit,
                        mode,
                        Hertz(field["chi_hz"]),
                        field.Optional("chi_prime_hz") is { } prime ? Hertz(prime) : 0)
                    : throw field.Error("this qubit and mode are coupled twice", "Keep one entry.");
            }),
        ];
    }

    private static Channel ReadChannel(JsonField field, Names names)
    {
        string[] common = ["name", "kind", "full_scale_hz", "pulse_ns", "delay_ns"];
        var kind = field.Only([.. common, "mode", "qubit", "qubits"])["kind"].Choice(Kinds);
        (ImmutableArray<string> Qubits, string? Mode) on = kind switch
        {
            ChannelKind.Mode => ([], names.Mode(field.Only([.. common, "mode"])["mode"])),
            ChannelKind.Qubit => ([names.Qubit(field.Only([.. common, "qubit"])["qubit"])], null),
            ChannelKind.Longitudinal => (
                [names.Qubit(field.Only([.. common, "qubit", "mode"])["qubit"])],
                names.Mode(field["mode"])),
            _ => ([.. field.Only([.. common, "qubits"])["qubits"].Items().Select(names.Qubit)], null),
        };
        if (kind == ChannelKind.ControlledPhase && (on.Qubits.Length != 2 || on.Qubits[0] == on.Qubits[1]))
        {
            throw field["qubits"].Error("a controlled phase joins two different qubits", "Name two.");
        }

        double fullScale = Hertz(field["full_scale_hz"]);
        return fullScale == 0
            ? throw field["full_scale_hz"]
                .Error("a channel with no strength drives nothing", "Give the drive that a signal of 1 makes.")
            : new Channel(field["name"].Text(), kind, on.Qubits, on.Mode, fullScale, field["pulse_ns"].Positive(1e6))
            {
                DelayNs = field.Optional("delay_ns")?.Number(-LongestDelayNs, LongestDelayNs) ?? 0,
            };
    }

    private static Source ReadSource(JsonField field) => new(
        [.. field.Only("fields", "grade", "source")["fields"].Items().Select(item => item.Text())],
        field["grade"].Text(),
        field["source"].Text());

    private static double Hertz(JsonField field) => field.Number(-HighestHz, HighestHz);

    private sealed record Names(string[] Qubits, string[] Modes)
    {
        public string Qubit(JsonField field) => Known(field, Qubits, "qubit");

        public string Mode(JsonField field) => Known(field, Modes, "mode");

        public ImmutableSortedDictionary<string, T> ByMode<T>(JsonField? field, Func<JsonField, T> read) =>
            (field?.Entries() ?? []).Aggregate(ByName<T>.None, (values, entry) => Modes.Contains(entry.Key)
                ? values.Add(entry.Key, read(entry.Value))
                : throw entry.Value.Error($"there is no mode {Quoted.Text(entry.Key)}", Spelling.Suggest(entry.Key, Modes)));

        private static string Known(JsonField field, string[] names, string kind) => names.Contains(field.Text())
            ? field.Text()
            : throw field.Error($"there is no {kind} {Quoted.Text(field.Text())}", Spelling.Suggest(field.Text(), names));
    }
}
