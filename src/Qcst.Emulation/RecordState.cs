namespace Qcst.Emulation;

/// <summary>The state that is left after one record of bits. Its squared norm is the record's probability.</summary>
/// <param name="Ones">The names of the bits that are 1, in ordinal order with spaces between.</param>
/// <param name="State">The qubits and modes.</param>
internal sealed record RecordState(string Ones, JointState State)
{
    /// <summary>Records less likely than this are left out, and so count towards the infidelity.</summary>
    public const double Faintest = 1e-16;

    public static RecordState Of(IEnumerable<string> names, IEnumerable<bool> values, JointState state)
    {
        var ones = names.Zip(values).Where(bit => bit.Second).Select(bit => bit.First);
        return new(string.Join(' ', ones.Order(StringComparer.Ordinal)), state);
    }

    /// <summary>1 − (Σ |⟨first|second⟩|)² over the records: the infidelity of the bits and the state together.</summary>
    public static double Infidelity(IEnumerable<RecordState> first, IEnumerable<RecordState> second, IReadOnlyList<int> places)
    {
        var wanted = first.ToDictionary(record => record.Ones, record => record.State);
        double overlap = second.Sum(record =>
            Math.Sqrt(wanted.GetValueOrDefault(record.Ones)?.Fidelity(record.State, places) ?? 0));
        return Math.Max(0, 1 - (overlap * overlap));
    }
}
