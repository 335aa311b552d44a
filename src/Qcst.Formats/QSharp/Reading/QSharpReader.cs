using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>What a Q# project means.</summary>
/// <param name="Circuit">What it runs and decodes, with its own identifiers as names.</param>
/// <param name="Input">What its simulator starts the modes in.</param>
/// <param name="GridQubits">The size of each mode's grid in the simulator.</param>
/// <param name="Library">Its copy of the library.</param>
internal sealed record QSharpMeaning(Circuit Circuit, InputState Input, ImmutableArray<int> GridQubits, LibraryEdition Library);

/// <summary>
/// Reads a project back into a circuit. It takes the part of Q# that any release has written, refuses the rest by name, and
/// shares no code with the writer.
/// </summary>
internal sealed class QSharpReader
{
    private const string Tables = "Tables", Slots = "Slots";
    private readonly QSharpTokens tokens;
    private readonly QSharpScope scope;

    private QSharpReader(QSharpTokens tokens, QSharpScope scope) => (this.tokens, this.scope) = (tokens, scope);

    /// <param name="read">The text at a path inside the project.</param>
    /// <param name="root">The project's folder, for messages.</param>
    /// <exception cref="QcstException">Names the file and line that cannot be understood.</exception>
    public static QSharpMeaning Read(Func<string, string> read, string root)
    {
        QSharpTokens Open(string path) => new(read(path), root + path);

        // A manifest could name other files, or another library.
        var manifest = Open("qsharp.json");
        manifest.Expect("{}");
        manifest.ExpectEnd();

        var main = Open("src/Main.qs");
        var scope = new QSharpScope(main, Edition(read, root));
        main.Expect("import Std.Math.PI, Qcst.*, Input.*");
        scope.Tables = main.Accept($", {Tables}.*") ? QSharpTableReader.Read(Open($"src/{Tables}.qs")) : scope.Tables;
        scope.Slots = main.Accept($", {Slots}.*") ? QSharpSlotReader.Read(Open($"src/{Slots}.qs")) : scope.Slots;
        main.Expect(";");
        var (circuit, grids) = new QSharpReader(main, scope).ReadMain();
        return new(circuit, QSharpInputReader.Read(Open("src/Input.qs"), grids.Length), grids, scope.Library);
    }

    private static LibraryEdition Edition(Func<string, string> read, string root) =>
        QSharpLibrary.Recognise(read) ?? throw new QcstException(
            "the library's code is not that of any release that this one knows",
            "Undo the edit, compile the program again, or use the release that wrote it.")
        {
            File = root + "src/Qcst",
        };

    private (Circuit Circuit, ImmutableArray<int> Grids) ReadMain()
    {
        tokens.Expect("operation RunCircuit");
        var parameters = tokens.List(Parameter, "(", ")");
        bool hasBits = tokens.Accept(": Result[]") || tokens.Then(false, ": Unit");

        // The registers' sizes are in the entry points, which come after the circuit.
        int body = tokens.Position;
        while (tokens.Next is not ("@" or ""))
        {
            tokens.Take();
        }

        int entries = tokens.Position;
        var (grids, decodes) = new QSharpEntryReader(tokens, scope, parameters, hasBits).Read();
        int decoder = tokens.Position;

        tokens.MoveTo(body);
        var circuit = new QSharpStatementReader(tokens, scope).Read(hasBits);
        _ = tokens.Position == entries ? circuit : throw tokens.Unexpected("the entry point");

        tokens.MoveTo(decoder);
        circuit = circuit with { Outputs = decodes ? Decoder([.. circuit.BitNames]) : [] };
        tokens.ExpectEnd();
        return (circuit, grids);
    }

    private QSharpParameter Parameter()
    {
        string name = tokens.Then(tokens.Name(), ":");
        return tokens.Accept("Mode") ? new(name, QSharpType.Mode)
            : tokens.Accept("Qubit[]") ? new(name, QSharpType.Register)
            : tokens.Then(new QSharpParameter(name, QSharpType.Qubit), "Qubit");
    }

    private ImmutableArray<Output> Decoder(ImmutableArray<string> record)
    {
        tokens.Expect("@Config(Unrestricted) function Decode(bits : Result[]) : Double[] {");
        var bits = new Dictionary<string, string>();
        var values = new Dictionary<string, Output>();
        while (tokens.Accept("let"))
        {
            bool isNew = tokens.Next != "bits" && !bits.ContainsKey(tokens.Next) && !values.ContainsKey(tokens.Next);
            string name = tokens.Then(isNew ? tokens.Name() : throw tokens.Unexpected("a new name"), "=");
            if (tokens.Accept("bits["))
            {
                bits[name] = record[tokens.Then(tokens.Integer(0, record.Length - 1), "]")];
            }
            else
            {
                values[name] = new Output(name, Formula(bits));
            }

            tokens.Expect(";");
        }

        return [.. tokens.Then(tokens.List(() => tokens.LookUp(values, "a decoded value")), "}")];
    }

    private Formula Formula(Dictionary<string, string> bits)
    {
        var formula = new Formula { Wrap = tokens.Accept("Wrap(") ? tokens.Then(tokens.Number(), ",") : null };
        do
        {
            if (tokens.Accept("Weigh("))
            {
                formula = formula with { Linear = formula.Linear.AddRange(tokens.Then(scope.Terms(bits), ")")) };
            }
            else if (formula.Table is null && tokens.Accept("LookUp("))
            {
                formula = formula with { Table = tokens.Then(scope.Table(bits), ")") };
            }
            else
            {
                formula = formula with { Constant = formula.Constant + tokens.Product() };
            }
        }
        while (tokens.Accept("+"));
        return formula.Wrap is null ? formula : tokens.Then(formula, ")");
    }
}
