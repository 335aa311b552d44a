using Qcst.Circuits;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>The circuits that a folder's files spell out. Nothing here calls the compiler.</summary>
internal sealed class FolderCircuits
{
    public const string NativeName = "routed";

    // Q# numbers keep 12 digits.
    private const double Rounding = 1e-9;

    private readonly CompiledFolder folder;
    private readonly Lazy<QSharpMeaning> qsharp;
    private readonly Lazy<Circuit?> native;
    private readonly Lazy<ImmutableArray<int>> places;

    public FolderCircuits(CompiledFolder folder) =>
        (this.folder, qsharp, native, places) = (folder, new(ReadQSharp), new(ReadNative), new(FindPlaces));

    /// <summary>The Q#, with the program's names.</summary>
    /// <exception cref="QcstException">It cannot be read, or is not a circuit of this program's shape.</exception>
    public QSharpMeaning QSharp => qsharp.Value;

    /// <summary>The circuit of gates.json, which the first release did not write.</summary>
    public Circuit? Native => native.Value;

    /// <summary>For each qubit of the Q#, the device's qubit that it ends in: as recorded, or else as found.</summary>
    public ImmutableArray<int> Places => places.Value;

    private static bool AreAlike(Formula first, Formula second)
    {
        static IEnumerable<double> Numbers(Formula formula) =>
        [
            formula.Constant, formula.Wrap ?? 0, .. formula.Linear.Select(term => term.Coefficient),
            .. formula.Table?.Values ?? [],
        ];
        static IEnumerable<string> Names(Formula formula) =>
            [.. formula.Linear.Select(term => term.Variable), "", .. formula.Table?.Bits ?? []];

        return Names(first).SequenceEqual(Names(second))
            && Numbers(first).Zip(Numbers(second)).All(pair => Math.Abs(pair.First - pair.Second) <= Rounding);
    }

    /// <summary>The program's own wires and bits, with a register for each ancilla that it leaves stored.</summary>
    private static Circuit Declared(QcstProgram program)
    {
        var reference = Reference.For(program);
        var stored = reference.Stored.Select(ancilla => ancilla.Register).ToList();
        var source = reference.Circuit;
        return source with
        {
            Modes = source.Modes.RemoveAll(mode => mode.IsAncilla),
            Qubits = [.. source.Qubits, .. stored.SelectMany(one => one.Qubits.Select((_, k) => $"{one.Name}[{k}]"))],
            Registers = [.. source.Registers, .. stored],
        };
    }

    private static string? ShapeFault(Circuit found, Circuit declared)
    {
        static int Slots(Circuit circuit) => circuit.Operations.Count(op => op.Slot is not null);
        (string Things, int Found, int Wanted)[] counts =
        [
            ("modes", found.Modes.Length, declared.Modes.Length),
            ("outputs", found.Outputs.Length, declared.Outputs.Length),
            ("gates under test", Slots(found), Slots(declared)),
        ];
        if (counts.FirstOrDefault(count => count.Found != count.Wanted) is { Things: not null } wrong)
        {
            return $"it has {wrong.Found} {wrong.Things}, and the program has {wrong.Wanted}";
        }

        // Qubits that a measurement frees may be reused, under other names.
        return declared.Outputs.IsEmpty && !found.Qubits.Take(declared.Qubits.Length).SequenceEqual(declared.Qubits)
            ? "its qubits are not those that the program's sizes call for"
            : null;
    }

    private QSharpMeaning ReadQSharp()
    {
        const string Project = CompiledFolder.QSharpFolder;
        var (program, schedule) = (folder.Program, folder.Schedule);
        var meaning = QSharpReader.Read(path => folder.ReadFile(Project + path), Project);
        var declared = Declared(program);
        var circuit = OriginalNames.Restore(meaning.Circuit, declared, schedule.Bits);
        try
        {
            CircuitValidator.Check(meaning.Circuit);
        }
        catch (QcstException invalid)
        {
            throw invalid.In(Project + "src/Main.qs");
        }

        if (ShapeFault(circuit, declared) is { } fault)
        {
            throw new QcstException(fault, "Undo the edit, or compile the program again.") { File = Project + "src/Main.qs" };
        }

        // Outcomes are told apart by value, so a formula that only rounding separates from the schedule's takes its digits.
        var outputs = circuit.Outputs.Select(output =>
            schedule.Outputs.FirstOrDefault(played => played.Name == output.Name && AreAlike(played.Value, output.Value))
                ?? output);
        bool onlyOutputs = !circuit.Outputs.IsEmpty && program.Definition.OnlyOutputsMatter(program);
        return meaning with { Circuit = circuit with { Outputs = [.. outputs], OnlyOutputsMatter = onlyOutputs } };
    }

    private Circuit? ReadNative()
    {
        var release = folder.Record.Release;
        bool isAbsent = release is null ? !folder.Has(CompiledFolder.GatesName) : release == FolderRecord.FirstRelease;
        if (isAbsent)
        {
            return null;
        }

        var file = folder.ReadJson(CompiledFolder.GatesName);
        var (gates, registers) = (GatesFile.Read(file), QSharp.Circuit);
        bool fits = gates.Qubits.Length == folder.Target.Qubits.Length
            && gates.Modes.Length == registers.Modes.Length
            && !gates.NeedsRegisters()
            && gates.Outputs.Select(output => output.Name).SequenceEqual(registers.Outputs.Select(output => output.Name));
        return fits
            ? gates with { OnlyOutputsMatter = registers.OnlyOutputsMatter }
            : throw file.Error(
                "its qubits, modes or outputs are not those of the target and the Q#", "Compile the program again.");
    }

    private ImmutableArray<int> FindPlaces()
    {
        var registers = QSharp.Circuit;
        if (registers.Qubits.Length > folder.Target.Qubits.Length)
        {
            throw new QcstException("the Q# has more qubits than the target", "Compile the program again.");
        }

        bool matter = registers is { OnlyOutputsMatter: false, Qubits.IsEmpty: false };
        return matter && folder.Record.Layout is { } layout ? Layouts.Read(layout, registers, folder.Target)
            : matter && FinalStates.Pair(folder) is var (gates, pulses)
                ? PlaceSearch.Run(gates, pulses, FinalStates.Tolerance(folder.Program)).Places
            : [.. Enumerable.Range(0, registers.Qubits.Length)];
    }
}
