using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>What selecting shots does to the measurement that they stand for.</summary>
/// <param name="Rules">The value that each of some columns must have.</param>
internal sealed record KeptShots(ImmutableArray<(string Column, string Value)> Rules)
{
    public static KeptShots All { get; } = new([]);

    /// <summary>The schedule with the heralds as its last outputs.</summary>
    public static Schedule Reporting(Schedule schedule, List<(string Bit, double Value)> heralds) => schedule with
    {
        Outputs = schedule.Outputs.AddRange(heralds.Select(herald => new Output(herald.Bit, Formula.Of(new Bit(herald.Bit))))),
    };

    /// <summary>The POVM of the shots whose heralds read as wanted. A herald tells nothing of the mode, so this is only scaled.</summary>
    public static Povm Given(Povm povm, List<(string Bit, double Value)> heralds)
    {
        if (heralds.Count == 0)
        {
            return povm;
        }

        int own = povm.Outputs.Length - heralds.Count;
        var kept = povm.Elements.Where(element => element.Values.Skip(own).SequenceEqual(heralds.Select(herald => herald.Value))).ToList();
        double share = kept.Sum(element => Enumerable.Range(0, povm.Levels).Average(n => element.Matrix[n * (povm.Levels + 1)].Real));
        return share > 0
            ? povm with
            {
                Outputs = povm.Outputs[..own],
                Elements = [.. kept.Select(element =>
                    new PovmElement(element.Values[..own], ImmutableArray.CreateRange(element.Matrix, z => z / share)))],
                Trajectories = (int?)(povm.Trajectories * share),
            }
            : throw new QcstException("on this device the herald never reads the value that is kept", "Keep herald=0.");
    }

    /// <summary>The schedule's heralds that shots are selected by, and the value that each must read.</summary>
    public List<(string Bit, double Value)> Heralds(Schedule schedule) =>
    [
        .. from measure in schedule.Instructions.OfType<Measure>().Where(Herald.Is)
           from rule in Rules
           where rule.Column.Equals(measure.Bit, StringComparison.OrdinalIgnoreCase)
           select (measure.Bit, rule.Value is "1" or "true" ? 1.0 : 0),
    ];

    public IEnumerable<string> Warnings(Schedule schedule)
    {
        var results = schedule.Instructions.OfType<Measure>().Where(measure => !Herald.Is(measure))
            .Select(measure => measure.Bit).Concat(schedule.Outputs.Select(output => output.Name));
        return Rules.Where(rule => results.Contains(rule.Column, StringComparer.OrdinalIgnoreCase)).Select(rule =>
            $"The shots were selected by {Quoted.Text(rule.Column)}, which is a result of the measurement. "
                + "The estimate does not allow for that, and may be biased.");
    }
}
