using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Reads states: a program's "input", or a file that holds one.</summary>
public static class StateFile
{
    private const int Levels = PureState.MostLevels;
    private const int MostModes = 4;
    private const int MostComponents = 4096;
    private const double Brightest = 1e4;

    private static readonly Dictionary<string, Func<JsonField, InputState>> Kinds = new()
    {
        ["fock"] = ReadFock,
        ["coherent"] = field => PureState.Coherent(Amplitude(field)),
        ["squeezed"] = field =>
            NamedStates.Squeezed(
                field.Only("r", "theta", "alpha")["r"].Number(),
                field.Optional("theta")?.Number() ?? 0,
                field.Optional("alpha") is { } alpha ? Amplitude(alpha) : 0),
        ["cat"] = field =>
            field.IsObject
                ? NamedStates.Cat(Amplitude(field.Only("alpha", "phase")["alpha"]), field.Optional("phase")?.Number() ?? 0)
                : NamedStates.Cat(Amplitude(field)),
        ["thermal"] = field => NamedStates.Thermal(field.Number(0)),
        ["binomial"] = field =>
            NamedStates.Binomial(
                field.Only("order", "spacing", "logical")["order"].Integer(0, 100),
                field["spacing"].Integer(0, Levels),
                Logical(field)),
        ["gkp"] = field => NamedStates.Gkp(field.Only("delta", "logical")["delta"].Positive(3), Logical(field)),
        ["two_mode_squeezed"] = field =>
            NamedStates.TwoModeSqueezed(field.Only("r", "phi")["r"].Number(), field.Optional("phi")?.Number() ?? 0),
        ["density_matrix"] = ReadDensityMatrix,
        ["mixture"] = ReadMixture,
        ["modes"] = ReadProduct,
    };

    /// <summary>
    /// Reads a file that holds a state, such as <c>{"coherent": [1, 2]}</c>, or an object with one under "input".
    /// </summary>
    /// <exception cref="QcstException">The file does not hold a valid state.</exception>
    public static InputState Load(string path)
    {
        var root = JsonFile.Read(path);
        return Read(root.Optional("input") ?? root);
    }

    internal static InputState Read(JsonField field)
    {
        if (field.Only(Kinds.Keys).Entries().ToList() is not [var (kind, value)])
        {
            throw field.Error(
                "a state has exactly one key, which names its kind",
                $"Use one of {string.Join(", ", Kinds.Keys)}.");
        }

        return new InputState(value.Blame(() => Kinds[kind](value)).Components)
        {
            Description = field.Token.ToString(Formatting.None),
        };
    }

    internal static JToken ToJson(InputState state) =>
        state.Description is { } text ? JToken.Parse(text)
        : state.Components is [var only] ? ToJson(only.State)
        : new JObject
        {
            ["mixture"] = new JArray(
                state.Components.Select(part => new JObject { ["weight"] = part.Weight, ["state"] = ToJson(part.State) })),
        };

    /// <summary>A point of phase space.</summary>
    internal static Complex Amplitude(JsonField field) => field.Complex().Magnitude <= Brightest
        ? field.Complex()
        : throw field.Error($"the amplitude is above the limit of {Brightest}", "Give a smaller one.");

    private static JObject ToJson(PureState state)
    {
        var amplitudes = new JArray(state.Amplitudes.Select(JsonFile.Pair));
        return state switch
        {
            { Levels: [1] } => new() { ["coherent"] = JsonFile.Pair(state.Offsets[0]) },
            { Offsets: [var offset] } when offset == 0 => new() { ["fock"] = amplitudes },
            _ => new()
            {
                ["fock"] = new JObject
                {
                    ["amplitudes"] = amplitudes,
                    ["levels"] = new JArray(state.Levels),
                    ["displaced"] = new JArray(state.Offsets.Select(JsonFile.Pair)),
                },
            },
        };
    }

    private static int Logical(JsonField field) => field.Optional("logical")?.Integer(0, 1) ?? 0;

    private static InputState ReadFock(JsonField field)
    {
        if (!field.IsObject)
        {
            return field.IsNumber
                ? NamedStates.Number(field.Integer(0, Levels - 1))
                : PureState.FromFock([.. field.Items().Select(item => item.Complex())]);
        }

        Complex[] amplitudes =
        [
            .. field.Only("amplitudes", "levels", "displaced")["amplitudes"].Items().Select(item => item.Complex()),
        ];
        ImmutableArray<int> levels =
        [
            .. field.Optional("levels")?.Items().Select(item => item.Integer(1, Levels)) ?? [amplitudes.Length],
        ];
        ImmutableArray<Complex> offsets =
        [
            .. field.Optional("displaced")?.Items().Select(Amplitude) ?? new Complex[levels.Length],
        ];
        bool agree = levels.Length is > 0 and <= MostModes && offsets.Length == levels.Length
            && levels.Aggregate(1L, (size, count) => size * count) == amplitudes.Length;
        return agree
            ? new PureState(levels, amplitudes, offsets)
            : throw field.Error(
                "'amplitudes', 'levels' and 'displaced' do not agree",
                $"For each of up to {MostModes} modes give a level count and a displacement, "
                    + "and as many amplitudes as the counts' product.");
    }

    private static InputState ReadMixture(JsonField field) => Limited(
        field,
        from item in field.Items()
        from part in Read(item.Only("weight", "state")["state"]).Components
        select (item["weight"].Number(0) * part.Weight, part.State));

    private static InputState ReadProduct(JsonField field)
    {
        return field.Items().Count is > 0 and <= MostModes
            ? field.Items().Select(Read).Aggregate(Beside)
            : throw field.Error($"a product has from 1 to {MostModes} modes", "Give a state for each.");

        InputState Beside(InputState left, InputState right) => left.Modes + right.Modes <= MostModes
            ? Limited(
                field,
                from a in left.Components
                from b in right.Components
                select (a.Weight * b.Weight, a.State.Beside(b.State)))
            : throw field.Error($"the state has more than the limit of {MostModes} modes", "Give fewer.");
    }

    /// <summary>Takes the components one at a time, so that a mixture is refused before it fills the memory.</summary>
    private static InputState Limited(JsonField field, IEnumerable<(double Weight, PureState State)> components)
    {
        const long MostAmplitudes = 1 << 23;
        var kept = new List<(double, PureState)>();
        long amplitudes = 0;
        foreach (var component in components)
        {
            kept.Add(component);
            amplitudes += component.State.Amplitudes.Length;
            if (kept.Count > MostComponents || amplitudes > MostAmplitudes)
            {
                throw field.Error(
                    $"the mixture passes the limit of {MostComponents} pure states or {MostAmplitudes} amplitudes",
                    "Use a smaller one.");
            }
        }

        return new InputState(kept);
    }

    private static InputState ReadDensityMatrix(JsonField field)
    {
        const int MostLevels = 256;
        Complex[][] rows = [.. field.Items().Select(row => row.Items().Select(item => item.Complex()).ToArray())];
        return rows.Length is > 0 and <= MostLevels && rows.All(row => row.Length == rows.Length)
            ? DensityMatrices.ToMixture(rows)
            : throw field.Error($"a density matrix is square, with at most {MostLevels} rows", "Give n rows of n entries.");
    }
}
