namespace Qcst.Formats;

/// <summary>Reads the two entry points, which must give the circuit the same fresh qubits, and its modes in order.</summary>
internal sealed class QSharpEntryReader(QSharpTokens tokens, QSharpScope scope, List<QSharpParameter> parameters, bool hasBits)
{
    private const int MostQubits = 1024;

    private readonly List<string> modes = [.. parameters.Where(one => one.Type == QSharpType.Mode).Select(one => one.Name)];

    private string Run => $"RunCircuit({string.Join(", ", parameters.Select(parameter => parameter.Name))})";

    private string RecordType => hasBits ? "Result[]" : "Unit";

    /// <summary>Declares the circuit's wires in the scope.</summary>
    /// <returns>The size of each mode's grid, and whether the simulator decodes outputs.</returns>
    public (ImmutableArray<int> Grids, bool Decodes) Read()
    {
        var sizes = Hardware();
        parameters.ForEach(parameter => scope.Declare(parameter, sizes.GetValueOrDefault(parameter.Name)));
        return Simulator(sizes);
    }

    private Dictionary<string, int> Hardware()
    {
        tokens.Expect($"@Config(not Unrestricted) @EntryPoint() operation Main() : {RecordType} {{");
        var sizes = Allocations();
        foreach (var (index, mode) in modes.Index())
        {
            tokens.Expect($"let {mode} = Mode({index}, []);");
        }

        return tokens.Then(sizes, $"{Run} }}");
    }

    private (ImmutableArray<int> Grids, bool Decodes) Simulator(Dictionary<string, int> sizes)
    {
        tokens.Expect("@Config(Unrestricted) @EntryPoint() operation Main() :");
        bool decodes = tokens.Accept("Double[]") || tokens.Then(false, RecordType);
        tokens.Expect("{");
        if (Allocations().Except(sizes).Any())
        {
            throw tokens.Fault("the simulator's registers are not the size of the hardware's");
        }

        var grids = modes.Select(_ => Grid()).ToList();
        foreach (var (index, mode) in modes.Index())
        {
            tokens.Expect($"let {mode} = Mode({index}, {grids[index].Name});");
        }

        tokens.Expect($"LoadInput([{string.Join(", ", modes)}]); {(hasBits ? "let bits =" : "")} {Run};");
        tokens.Accept("Std.Diagnostics.DumpMachine();");
        tokens.Expect("ResetAll(");
        do
        {
            _ = tokens.Next == "[" ? tokens.List(tokens.Name) : [tokens.Name()];
        }
        while (tokens.Accept("+"));

        string record = hasBits ? "bits" : decodes ? "[]" : "";
        tokens.Expect($"); {(decodes ? $"Decode({record})" : record)} }}");
        return ([.. grids.Select(grid => grid.Size)], decodes);
    }

    private (string Name, int Size) Grid()
    {
        tokens.Expect("use");
        string name = tokens.Then(scope.Claim(tokens.Name()), "= Qubit[");
        return (name, tokens.Then(tokens.Integer(1, MostQubits), "];"));
    }

    private Dictionary<string, int> Allocations()
    {
        var sizes = new Dictionary<string, int>();
        int room = MostQubits;
        foreach (var (name, type) in parameters.Where(parameter => parameter.Type != QSharpType.Mode))
        {
            tokens.Expect($"use {name} = Qubit");
            sizes[name] = type == QSharpType.Qubit ? tokens.Then(1, "()") : tokens.List(() => tokens.Integer(0, room)) switch
            {
                [var size] => size,
                _ => throw tokens.Fault($"the register {name} needs one size"),
            };
            room -= tokens.Then(sizes[name], ";");
        }

        return sizes;
    }
}
