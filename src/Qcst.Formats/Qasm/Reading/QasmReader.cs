using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Reads hybridlane's dialect of OpenQASM 3, running each statement as it is met. This part has the declarations.
/// </summary>
internal sealed partial class QasmReader
{
    private readonly QasmScope globals = new(null);
    private readonly QasmGroups groups;
    private readonly QasmConditions conditions;
    private readonly QasmGateCalls gates;

    // The strict form has no 'qumode', and declares its modes as qubits named m.
    private readonly bool isStrict;

    private QasmReader(string text, bool oldSqueezeAngle)
    {
        Tokens = new QasmTokens(text);
        Flow = new QasmFlow(Tokens);
        groups = new QasmGroups(globals);
        conditions = new QasmConditions(groups, Flow);
        gates = new QasmGateCalls(this, globals, groups, oldSqueezeAngle);
        isStrict = !Tokens.Contains("qumode") && (Tokens.Contains("\"cvstdgates.inc\"") || Tokens.Contains("defcal"));
    }

    public QasmTokens Tokens { get; }

    public QasmFlow Flow { get; }

    /// <param name="text">The program.</param>
    /// <param name="file">Its name, for messages.</param>
    /// <param name="oldSqueezeAngle">Reads cv_sq and cv_cs with ζ = r e^{iθ}, as hybridlane did up to 0.7.</param>
    /// <returns>A circuit for each readout group, or one without outputs if nothing is measured.</returns>
    /// <exception cref="QcstException">Names the line and column of the first fault.</exception>
    public static ImmutableArray<Circuit> Read(string text, string file, bool oldSqueezeAngle = false)
    {
        try
        {
            return new QasmReader(text, oldSqueezeAngle).Program();
        }
        catch (QcstException error)
        {
            throw error.In(file);
        }
    }

    private ImmutableArray<Circuit> Program()
    {
        if (Tokens.Accept("OPENQASM"))
        {
            var version = Tokens.Take();
            if (version.Text.Split('.')[0] != "3")
            {
                throw version.Error($"version {version.Shown} is not read", "Export as OpenQASM 3.");
            }

            Tokens.Expect(";");
        }

        while (!Tokens.AtEnd && !Flow.Active.IsNever)
        {
            TopLevel();
        }

        if (!globals.Own.Any(entry => entry.Value is QasmWires))
        {
            throw Tokens.Next.Error("the file declares no qubit or mode", "Check that it is an OpenQASM 3 program.");
        }

        // An export without measurements defines state_prep and never calls it.
        if (groups.IsEmpty && globals.Find("state_prep") is QasmDefinition { IsGate: false, Parameters: [] } preparation)
        {
            Run(Tokens.Next, preparation, new QasmScope(globals));
        }

        return groups.Finish();
    }

    private void TopLevel()
    {
        switch (Tokens.Next.Text)
        {
            case "include":
                Include();
                break;
            case "qubit" or "qumode":
                DeclareWires();
                break;
            case "defcal":
                SkipCalibration();
                break;
            case "gate" or "def":
                Define();
                break;
            default:
                Statement(globals);
                break;
        }
    }

    private void Include()
    {
        Tokens.Take();
        var name = Tokens.Take();
        if (name.Kind != QasmTokenKind.Text || name.Text[1..^1] is not ("stdgates.inc" or "cvstdgates.inc"))
        {
            throw name.Error(
                $"{name.Shown} cannot be included", "Only stdgates.inc and cvstdgates.inc can; paste other definitions in.");
        }

        Tokens.Expect(";");
    }

    private void DeclareWires()
    {
        var (name, _, size, isMode) = Typed(new QasmExpressions(this, globals));
        globals.Declare(name, groups.Declare(name, size, isMode || (isStrict && name.Text == "m")));
        Tokens.Expect(";");
    }

    private void SkipCalibration()
    {
        Tokens.Take();
        if (Tokens.Name() is { Text: not ("measure_x" or "measure_n") } name)
        {
            throw name.Error($"the calibration {name.Shown} is not read", "Remove it: pulses come from the target.");
        }

        Tokens.SkipUntil("{", ";");
        Tokens.SkipBlock();
    }

    private void Define()
    {
        bool isGate = Tokens.Take().Text == "gate";
        var name = Tokens.Name();
        var read = new QasmExpressions(this, globals);
        var parameters = Tokens.Parenthesised(() => isGate ? new QasmParameter(Tokens.Name()) : Typed(read));
        var operands = isGate ? Tokens.ListUntil("{", () => IsWireType(Tokens.Next) ? Typed(read) : new(Tokens.Name())) : [];
        QasmType? returns = Tokens.Accept("->") ? read.Type() : null;
        int body = Tokens.SkipBlock();

        // A pasted cvstdgates.inc has empty bodies, and one for cv_cr that hybridlane itself does not follow.
        if (!(isGate && name.Text.StartsWith("cv_", StringComparison.Ordinal) && QasmGates.All.ContainsKey(name.Text)))
        {
            globals.Declare(name, new QasmDefinition(isGate, parameters, operands, returns, body));
        }
    }

    /// <summary>A type, its size or width if it has one, and a name.</summary>
    private QasmParameter Typed(QasmExpressions read)
    {
        if (!IsWireType(Tokens.Next))
        {
            var type = read.Type();
            return new(Tokens.Name(), type);
        }

        bool isMode = Tokens.Take().Text == "qumode";
        int? size = read.Bracketed("the size", 1, QasmGroups.MostWires);
        return new(Tokens.Name(), Type: null, size, isMode);
    }

    private static bool IsWireType(QasmToken token) => token.Text is "qubit" or "qumode";
}
