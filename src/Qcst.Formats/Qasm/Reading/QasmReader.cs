using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Reads hybridlane's dialect of OpenQASM 3, running each statement as it is met. This part has the declarations.
/// </summary>
internal sealed partial class QasmReader
{
    private readonly QasmTokens tokens;
    private readonly QasmScope globals = new(null);
    private readonly QasmGroups groups;
    private readonly QasmGateCalls gates;

    // The strict form has no 'qumode', and declares its modes as qubits named m.
    private readonly bool isStrict;

    private QasmReader(string text, bool oldSqueezeAngle)
    {
        tokens = new QasmTokens(text);
        groups = new QasmGroups(globals);
        gates = new QasmGateCalls(tokens, globals, groups, oldSqueezeAngle);
        isStrict = !tokens.Contains("qumode") && (tokens.Contains("\"cvstdgates.inc\"") || tokens.Contains("defcal"));
    }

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
        if (tokens.Accept("OPENQASM"))
        {
            var version = tokens.Take();
            if (version.Text.Split('.')[0] != "3")
            {
                throw version.Error($"version {version.Shown} is not read", "Export as OpenQASM 3.");
            }

            tokens.Expect(";");
        }

        while (!tokens.AtEnd)
        {
            TopLevel();
        }

        if (!globals.Own.Any(entry => entry.Value is QasmWires))
        {
            throw tokens.Next.Error("the file declares no qubit or mode", "Check that it is an OpenQASM 3 program.");
        }

        // An export without measurements defines state_prep and never calls it.
        if (groups.IsEmpty && globals.Find("state_prep") is QasmDefinition { IsGate: false, Parameters: [] } preparation)
        {
            Run(preparation, new QasmScope(globals));
        }

        return groups.Finish();
    }

    private void TopLevel()
    {
        switch (tokens.Next.Text)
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
        tokens.Take();
        var name = tokens.Take();
        if (name.Kind != QasmTokenKind.Text || name.Text[1..^1] is not ("stdgates.inc" or "cvstdgates.inc"))
        {
            throw name.Error(
                $"{name.Shown} cannot be included", "Only stdgates.inc and cvstdgates.inc can; paste other definitions in.");
        }

        tokens.Expect(";");
    }

    private void DeclareWires()
    {
        var (name, type, size) = Typed(new QasmExpressions(tokens, globals));
        globals.Declare(name, groups.Declare(name, size, type == "qumode" || (isStrict && name.Text == "m")));
        tokens.Expect(";");
    }

    private void SkipCalibration()
    {
        tokens.Take();
        if (tokens.Name() is { Text: not ("measure_x" or "measure_n") } name)
        {
            throw name.Error($"the calibration {name.Shown} is not read", "Remove it: pulses come from the target.");
        }

        SkipToBody();
    }

    private void Define()
    {
        bool isGate = tokens.Take().Text == "gate";
        var name = tokens.Name();
        var read = new QasmExpressions(tokens, globals);
        var parameters = tokens.Parenthesised(() => isGate ? new QasmParameter(tokens.Name(), null, null) : Typed(read));
        var operands = isGate
            ? tokens.ListUntil(
                "{", () => tokens.Next.Text is "qubit" or "qumode" ? Typed(read) : new QasmParameter(tokens.Name(), null, null))
            : [];
        int body = tokens.Next.Text == "->" ? SkipToBody() : tokens.SkipBlock();

        // A pasted cvstdgates.inc has empty bodies, and one for cv_cr that hybridlane itself does not follow.
        if (!(isGate && name.Text.StartsWith("cv_", StringComparison.Ordinal) && QasmGates.All.ContainsKey(name.Text)))
        {
            globals.Declare(name, new QasmDefinition(isGate, parameters, operands, body));
        }
    }

    private int SkipToBody()
    {
        while (tokens.Next.Text is not ("{" or ";"))
        {
            tokens.Take();
        }

        return tokens.SkipBlock();
    }

    /// <summary>A type, its size or width if it has one, and a name.</summary>
    private QasmParameter Typed(QasmExpressions read)
    {
        bool isType = tokens.Next.Text is "qubit" or "qumode" || IsClassicalType(tokens.Next);
        string type = isType ? tokens.Take().Text : throw tokens.Unexpected("a type");
        int? size = read.Bracketed("the size", 1, QasmGroups.MostWires);
        return new(tokens.Name(), type, size);
    }

    private static bool IsClassicalType(QasmToken token) =>
        token.Text is "bit" or "bool" or "int" or "uint" or "float" or "angle";
}
