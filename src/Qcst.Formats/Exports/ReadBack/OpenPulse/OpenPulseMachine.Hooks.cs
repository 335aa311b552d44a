namespace Qcst.Formats;

// The calls of the lab's own steps. What they play is not known, so only their place and length are followed.
internal sealed partial class OpenPulseMachine
{
    private readonly Dictionary<string, HashSet<LineTrace>> linesOf = [];
    private bool includesHooks;

    private Action ReadHook()
    {
        if (tokens.Next.StartsWith(OpenPulseHooks.Reset, StringComparison.Ordinal))
        {
            return ReadResets();
        }

        bool prepares = tokens.Next.StartsWith(OpenPulseHooks.Prepare, StringComparison.Ordinal);
        var (call, qubit) = ReadHookCall(prepares ? OpenPulseHooks.Prepare : OpenPulseHooks.Gate);
        tokens.Expect("delay [");
        long length = tokens.Next.EndsWith("dt", StringComparison.Ordinal) && long.TryParse(tokens.Take()[..^2], out long samples)
            ? samples
            : throw tokens.Unexpected("the length of the gap");
        tokens.Expect($"- durationof ( {{ {call} {qubit} ; }} ) ] {qubit} ;");
        return () => linesOf[qubit].ToList().ForEach(line => line.Now += length);
    }

    /// <summary>A reset may take any time, so every line must then wait for every other.</summary>
    private Action ReadResets()
    {
        var qubits = new List<string>();
        while (!tokens.Accept("barrier"))
        {
            qubits.Add(ReadHookCall(OpenPulseHooks.Reset).Qubit);
        }

        tokens.Expect($"{string.Join(" , ", qubits)} ;");
        return linesOf.Keys.ToHashSet().SetEquals(qubits)
            ? Sequence([])
            : throw Bench.Fault($"a line misses the reset's barrier");
    }

    private (string Call, string Qubit) ReadHookCall(string kind)
    {
        var (call, qubit) = (tokens.Name(), tokens.Name());
        tokens.Expect(";");
        return linesOf.TryGetValue(qubit, out var lines) && lines.Any(line => call == kind + line.Id)
            ? (call, qubit)
            : throw Bench.Fault($"a hook is called on a line that is not its own");
    }
}
