using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Builds <see cref="Lowered.Reference"/> beside the lowering.</summary>
internal sealed class ComparableCircuit(Circuit source)
{
    private readonly List<Operation> operations = [];
    private readonly Dictionary<string, Formula> readings = [];
    private readonly Dictionary<string, (double Step, int Points)> lattices = [];

    public void Add(Operation op) => operations.Add(op);

    /// <summary>Says, before a measurement is added, that the lowered circuit reads it at shift + m · step.</summary>
    public void ReadOnLattice(Operation measurement, double shift, double step, int points)
    {
        string name = measurement.Result!;
        var back = -shift * Phasor.Of(measurement.Arguments[0]) / Math.Sqrt(2);
        Add(Operation.Displacing(Gate.Displace, [], measurement.Modes[0], back));
        readings[name] = Formula.Of(new Reading(name)) with { Constant = shift };
        lattices[name] = (step, points);
    }

    public Lowered Finish(Circuit lowered, ImmutableArray<StoredAncilla> stored) =>
        new(
            lowered,
            source with
            {
                Operations = [.. operations],
                Outputs = [.. source.Outputs.Select(output => Substitution.Apply(output, readings))],
            },
            lattices.ToImmutableDictionary(),
            stored);
}
