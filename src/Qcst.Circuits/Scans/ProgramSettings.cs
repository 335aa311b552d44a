namespace Qcst.Circuits;

/// <summary>Takes a program with a "scan" or with "points" apart into one program for each setting.</summary>
internal static class ProgramSettings
{
    /// <summary>Each setting is compiled, verified and written by itself, and an export holds them all at once.</summary>
    public const int MostSettings = 2048;

    private static readonly ImmutableArray<string> PointColumns = ["re", "im"];

    public static bool IsScan(QcstProgram program) => !program.Scan.IsEmpty || program.Definition is PointProtocol;

    /// <summary>The same program, with its points and parts chosen if it has left them open.</summary>
    public static QcstProgram Filled(QcstProgram program) =>
        program.Definition is PointProtocol protocol ? protocol.Filled(program) : program;

    public static ImmutableArray<string> Columns(QcstProgram program) =>
        [.. program.Definition is PointProtocol ? PointColumns : [], .. Filled(program).Scan.Select(axis => axis.Key)];

    /// <summary>Every combination of the values, in the order of play. The last column changes fastest.</summary>
    public static IEnumerable<(ImmutableArray<double> Values, QcstProgram Program)> Of(QcstProgram program)
    {
        var filled = Filled(program);
        IEnumerable<ImmutableArray<double>> starts = program.Definition is PointProtocol
            ? filled.Points.Select(point => ImmutableArray.Create(point.Real, point.Imaginary))
            : [[]];
        return filled.Scan
            .Aggregate(starts, (partial, axis) => partial.SelectMany(values => axis.Values.Select(values.Add)))
            .Select(values => (values, At(filled, values)));
    }

    /// <summary>The program of each setting, or the program itself if it has no "scan".</summary>
    public static IEnumerable<QcstProgram> Programs(QcstProgram program) =>
        program.Scan.IsEmpty ? [program] : Of(program).Select(setting => setting.Program);

    /// <summary>The program of one setting, given a value for each of <see cref="Columns"/>.</summary>
    public static QcstProgram At(QcstProgram program, ImmutableArray<double> values)
    {
        var axes = Filled(program).Scan;
        var keys = ScanKey.In(program).ToDictionary(key => key.Name);
        var start = program with { Scan = [], Points = program.Definition is PointProtocol ? [new(values[0], values[1])] : [] };
        return axes.Zip(values.TakeLast(axes.Length))
            .Aggregate(start, (setting, axis) => keys[axis.First.Key].With(setting, axis.Second));
    }

    /// <summary>The first rule of scans that a program breaks, or the first rule that one of its settings does.</summary>
    public static ProgramFault? Fault(QcstProgram program) =>
        program.Scan.IsEmpty ? null : KeyFault(program) ?? CountFault(program) ?? SettingFault(program);

    private static ProgramFault? KeyFault(QcstProgram program)
    {
        List<string> known = [.. ScanKey.In(program).Select(key => key.Name)];
        if (program.Circuit is { Outputs.IsEmpty: true } || known.Count == 0)
        {
            return new(
                "scan",
                known.Count == 0
                    ? "this program has nothing that a scan can vary"
                    : "a scan needs shots, and nothing is measured",
                "Remove 'scan'. To compile it for several values of any key, use 'qcst sweep'.");
        }

        var seen = new HashSet<string>();
        foreach (var (key, values) in program.Scan)
        {
            string name = Quoted.Text(key);
            ProgramFault? fault =
                !known.Contains(key) ? new("scan", $"{name} cannot be scanned in this program", Spelling.Suggest(key, known))
                : !seen.Add(key) ? new("scan", $"{name} is scanned twice", "Give it one list of values.")
                : values.IsDefaultOrEmpty || !values.All(double.IsFinite) ? new("scan", $"{name} needs numbers", "List them.")
                : values.Distinct().Count() < values.Length ? new("scan", $"{name} takes a value twice", "List each value once.")
                : null;
            if (fault is not null)
            {
                return fault;
            }
        }

        return null;
    }

    private static ProgramFault? CountFault(QcstProgram program)
    {
        double count = program.Scan.Aggregate(1.0, (product, axis) => product * axis.Values.Length);
        return count <= MostSettings
            ? null
            : new(
                "scan",
                FormattableString.Invariant($"the scan has {count} settings, and the limit is {MostSettings}"),
                "Take fewer values, or split it into several scans.");
    }

    /// <summary>A point-by-point protocol checks its own settings, each of which is again such a program.</summary>
    private static ProgramFault? SettingFault(QcstProgram program) => program.Definition is PointProtocol
        ? null
        : Of(program).Select(setting => FaultIn(setting.Program) is { } fault
            ? fault with { Key = "scan", Cause = $"at {SettingValues.Describe(Columns(program), setting.Values)}, {fault.Cause}" }
            : null).FirstOrDefault(fault => fault is not null);

    private static ProgramFault? FaultIn(QcstProgram setting)
    {
        try
        {
            if (setting.Circuit is { } circuit)
            {
                CircuitValidator.Check(circuit);
            }

            return ProgramRules.Fault(setting);
        }
        catch (QcstException refusal)
        {
            return new("circuit", refusal.Cause, refusal.Remedy);
        }
    }
}
