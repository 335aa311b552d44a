using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Which constructions a program allows, and what each needs of a target.</summary>
internal static class Constructions
{
    /// <summary>The program under each construction on registers that is open to it, with a window and dither to suit.</summary>
    public static IEnumerable<QcstProgram> Open(QcstProgram program, Target? target)
    {
        var choices = program.Construction is not null || target is null
            ? [program.Build]
            : ConstructionDefinition.All.Where(construction => !construction.IsPolar && construction.Serves(program.Definition));
        return choices.Select(construction => As(program, construction, target));
    }

    private static QcstProgram As(QcstProgram program, ConstructionDefinition construction, Target? target)
    {
        bool sharp = program.Definition.ReadsSharply || construction.ReadsInTurn;
        bool hasNoMemory = !program.Multiples.IsEmpty || !construction.HoldsAWindow(target?.Qubits.Length ?? int.MaxValue);

        // A Husimi program's window is the paper's, and says nothing of the sharp axis unless the program names the construction.
        var given = program.SamplesHusimi && sharp && program.Construction is null ? null : program.Window;
        var window = hasNoMemory && program.Construction is null ? Window.Uniform
            : given ?? (!sharp ? Window.Gaussian : hasNoMemory ? Window.Uniform : Window.Sine);
        return program with
        {
            Construction = construction.Construction,
            Window = window,
            Dither = program.Dither ?? 0,
            OptimisationBudget = program.OptimisationBudget ?? 0,
        };
    }

    /// <summary>The largest register that fits the target under a construction, or 0 if none does.</summary>
    public static int MostBits(QcstProgram request, Target? target) => Enumerable
        .Range(1, request.Definition.MostBitsSearched(request))
        .LastOrDefault(bits => Fits(request with { Bits = bits }, target));

    public static bool Fits(QcstProgram sized, Target? target) => target is null || QubitsNeeded(sized) <= target.Qubits.Length;

    /// <summary>The fewest qubits that a size can run on, or <see cref="int.MaxValue"/> if it cannot be built that way.</summary>
    public static int QubitsNeeded(QcstProgram sized)
    {
        var trial = sized with
        {
            Spacing = sized.Spacing ?? 1,
            WeakAxis = sized.SamplesInTurn ? sized.WeakAxis ?? new WeakAxis(2, 1, 1) : null,
        };
        try
        {
            return QubitReuse.Run(AncillaLowering.Run(trial)).Qubits.Length;
        }
        catch (QcstException) when (sized.Build.Style == RegisterStyle.BitByBit)
        {
            return int.MaxValue;
        }
    }
}
