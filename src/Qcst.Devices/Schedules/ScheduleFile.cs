using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Devices;

/// <summary>Reads and writes schedule files. Reading checks the form, and not whether a target can play it.</summary>
public static class ScheduleFile
{
    internal const string Format = "qcst-schedule";
    private const long LatestSample = 1L << 40;
    private const int MostTableBits = 20;

    private static readonly Dictionary<string, Func<JsonField, Instruction>> Readers = new()
    {
        ["play"] = ReadPlay,
        ["shift_phase"] = field => new ShiftPhase(
            Time(field.Only("t", "op", "channel", "phase")),
            field["channel"].Text(),
            ReadFormula(field["phase"])),
        ["measure"] = field => new Measure(
            Time(field.Only("t", "op", "qubit", "bit")),
            field["qubit"].Text(),
            field["bit"].Text()),
        ["slot"] = field => new Slot(
            Time(field.Only("t", "op", "name", "modes", "length")),
            field["name"].Text(),
            Texts(field["modes"]),
            field["length"].Long(0, LatestSample)),
    };

    /// <summary>Reads the schedule at a path.</summary>
    /// <exception cref="QcstException">The file is not a well-formed schedule.</exception>
    public static Schedule Load(string path) => Read(JsonFile.Read(path));

    /// <summary>The text of a schedule file. Every number keeps all its digits.</summary>
    public static string Write(Schedule schedule)
    {
        ArgumentNullException.ThrowIfNull(schedule);
        var json = JsonFile.Header(Format);
        json["target"] = schedule.Target;
        json["duration"] = schedule.Duration;
        json["prepared_at"] = schedule.PreparedAt;
        json["random_bits"] = new JArray(schedule.RandomBits);
        json["frames"] = new JObject(
            schedule.DetuningsHz.Select(frame => new JProperty(frame.Key, new JObject { ["detuning_hz"] = frame.Value })));
        json["instructions"] = new JArray(schedule.Instructions.Select(ToJson));
        json["outputs"] = new JObject(schedule.Outputs.Select(output => new JProperty(output.Name, ToJson(output.Value))));
        json["waveforms"] = new JObject(schedule.Waveforms.Select(waveform => new JProperty(waveform.Key, new JObject
        {
            ["i"] = new JArray(waveform.Value.Select(sample => sample.Real + 0.0)),
            ["q"] = new JArray(waveform.Value.Select(sample => sample.Imaginary + 0.0)),
        })));
        return JsonFile.Write(json);
    }

    internal static Schedule Read(JsonField root)
    {
        JsonFile.Open(
            root,
            Format,
            "target",
            "description",
            "duration",
            "prepared_at",
            "random_bits",
            "frames",
            "instructions",
            "outputs",
            "waveforms");
        return new Schedule(
            root.Optional("target")?.Text() ?? "",
            root["duration"].Long(0, LatestSample),
            Entries(root, "waveforms")
                .ToImmutableSortedDictionary(entry => entry.Key, entry => ReadWaveform(entry.Value), StringComparer.Ordinal),
            [.. root["instructions"].Items().Select(field => field["op"].Choice(Readers)(field))])
        {
            DetuningsHz = Entries(root, "frames")
                .ToImmutableSortedDictionary(
                    entry => entry.Key,
                    entry => entry.Value.Only("detuning_hz").Optional("detuning_hz")?.Number() ?? 0,
                    StringComparer.Ordinal),
            PreparedAt = root.Optional("prepared_at")?.Long(0, root["duration"].Long(0, LatestSample)),
            RandomBits = root.Optional("random_bits") is { } bits ? Texts(bits) : [],
            Outputs = [.. Entries(root, "outputs").Select(entry => new Output(entry.Key, ReadFormula(entry.Value)))],
        };
    }

    private static Play ReadPlay(JsonField field)
    {
        var play = new Play(
            Time(field.Only("t", "op", "channel", "waveform", "amplitude", "phase", "if")),
            field["channel"].Text(),
            field["waveform"].Text(),
            field.Optional("amplitude")?.Number() ?? 1,
            field.Optional("phase")?.Number() ?? 0);
        return field.Optional("if") is { IsArray: true } list
            ? play with { When = [.. Texts(list).Select(ReadCondition)] }
            : play with { Condition = field.Optional("if")?.Text() };
    }

    private static BitValue ReadCondition(string text) => text.StartsWith('!') ? new(text[1..], false) : new(text, true);

    private static IEnumerable<(string Key, JsonField Value)> Entries(JsonField parent, string key) =>
        parent.Optional(key)?.Entries() ?? [];

    private static long Time(JsonField instruction) => instruction["t"].Long(0, LatestSample);

    private static ImmutableArray<string> Texts(JsonField list) => [.. list.Items().Select(item => item.Text())];

    private static ImmutableArray<Complex> ReadWaveform(JsonField field)
    {
        var (i, q) = (field.Only("i", "q")["i"].Items(), field["q"].Items());
        return i.Count == q.Count
            ? [.. i.Zip(q, (re, im) => new Complex(re.Number(), im.Number()))]
            : throw field.Error($"'i' has {i.Count} samples and 'q' has {q.Count}", "Give both the same length.");
    }

    private static Formula ReadFormula(JsonField field) => !field.IsObject
        ? new Formula(field.Number())
        : new Formula(field.Only("const", "linear", "table", "wrap").Optional("const")?.Number() ?? 0)
        {
            Linear = [.. Entries(field, "linear").Select(entry => new Term(entry.Key, entry.Value.Number()))],
            Table = field.Optional("table") is { } table ? ReadTable(table) : null,
            Wrap = field.Optional("wrap")?.Positive(),
        };

    private static LookupTable ReadTable(JsonField field)
    {
        var (bits, values) = (Texts(field.Only("bits", "values")["bits"]), field["values"].Items());
        return bits.Length <= MostTableBits && values.Count == 1 << bits.Length
            ? new LookupTable(bits, [.. values.Select(value => value.Number())])
            : throw field.Error(
                $"the table has {bits.Length} bits and {values.Count} values",
                $"Give 2^n values for n bits, with n at most {MostTableBits}.");
    }

    private static JObject ToJson(Instruction instruction) =>
        instruction switch
        {
            Play play => new()
            {
                ["t"] = play.Time,
                ["op"] = "play",
                ["channel"] = play.Channel,
                ["waveform"] = play.Waveform,
                ["amplitude"] = play.Amplitude == 1 ? null : play.Amplitude,
                ["phase"] = play.Phase == 0 ? null : play.Phase,
                ["if"] = play.When.IsEmpty
                    ? play.Condition
                    : new JArray(play.Conditions.Select(test => test.IsSet ? test.Bit : "!" + test.Bit)),
            },
            ShiftPhase shift => new()
            {
                ["t"] = shift.Time,
                ["op"] = "shift_phase",
                ["channel"] = shift.Channel,
                ["phase"] = ToJson(shift.Phase),
            },
            Measure measure => new()
            {
                ["t"] = measure.Time,
                ["op"] = "measure",
                ["qubit"] = measure.Qubit,
                ["bit"] = measure.Bit,
            },
            Slot slot => new()
            {
                ["t"] = slot.Time,
                ["op"] = "slot",
                ["name"] = slot.Name,
                ["modes"] = new JArray(slot.Modes),
                ["length"] = slot.Length,
            },
            _ => throw new ArgumentException($"Unknown instruction {instruction}.", nameof(instruction)),
        };

    private static JToken ToJson(Formula formula) =>
        formula is { IsConstant: true, Wrap: null }
            ? formula.Constant
            : new JObject
            {
                ["const"] = formula.Constant == 0 ? null : formula.Constant,
                ["linear"] = formula.Linear.IsEmpty
                    ? null
                    : new JObject(
                        formula
                            .Linear.GroupBy(term => term.Variable)
                            .Select(terms => new JProperty(terms.Key, terms.Sum(term => term.Coefficient)))),
                ["table"] = formula.Table is { } table
                    ? new JObject { ["bits"] = new JArray(table.Bits), ["values"] = new JArray(table.Values) }
                    : null,
                ["wrap"] = formula.Wrap,
            };
}
