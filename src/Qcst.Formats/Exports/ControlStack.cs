using System.Diagnostics.CodeAnalysis;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>
/// Control electronics, or an interchange format, that schedules are exported to: all that is particular to it.
/// </summary>
[SuppressMessage("Naming", "CA1711", Justification = "This is the field's own term, and not a collection.")]
internal abstract class ControlStack
{
    public static ImmutableArray<ControlStack> All { get; } =
    [
        new OpenPulseStack(),
        new QuaStack(),
        new QbloxStack(),
    ];

    /// <summary>What it can play, unless a target's "lab" section says otherwise.</summary>
    public abstract StackLimits Limits { get; }

    /// <summary>Its word in --emit, its folder, and its key in the "lab" section.</summary>
    public string Key => Limits.Key;

    /// <summary>The file of the lab's own steps, which is written once and never verified.</summary>
    public abstract string HooksPath { get; }

    /// <summary>Whether the lab prepares its state before the timed part of a shot, so that no gap is left for that.</summary>
    public virtual bool PreparesUntimed => false;

    /// <summary>The limits, with those that its section of a target sets. Unknown keys there are refused.</summary>
    public abstract StackLimits ReadLimits(JsonField section);

    public abstract LineReader LineReader(Target target, StackLimits limits);

    /// <summary>How long a table takes, and how long the arithmetic takes that has to wait for the newest bit.</summary>
    public virtual (double LookupNs, double AfterNewestBitNs) Arithmetic(StackLimits limits) =>
        (limits.LookupNs, limits.PhaseArithmeticNs + limits.LookupNs);

    /// <summary>What each bit is called in the results.</summary>
    public virtual Dictionary<string, string> SavedNames(IEnumerable<string> bits) => bits.ToDictionary(bit => bit);

    /// <summary>The text of each file, by its path in the output folder.</summary>
    public abstract Dictionary<string, string> Write(ExportPlan plan);

    /// <summary>Loads the written files into an interpreter, which must share no state with the writer.</summary>
    public abstract IStackMachine Interpret(Bench bench);

    public override string ToString() => Key;
}
