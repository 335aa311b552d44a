using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Which constructions a program allows, and what each needs of a target.</summary>
internal static class Constructions
{
    /// <summary>The program under each construction that is open to it, with the window and dither that suit that one.</summary>
    public static IEnumerable<QcstProgram> Open(QcstProgram program, Target? target)
    {
        Construction[] choices = program switch
        {
            { Construction: { } given } => [given],
            _ when target is null => [Construction.Registers],
            { SamplesHusimi: true } => Enum.GetValues<Construction>(),
            { Protocol: Protocol.Quadrature or Protocol.Circuit } => [Construction.Registers, Construction.Semiclassical],
            _ => [Construction.Registers],
        };
        return choices.Select(construction => As(program, construction, target));
    }

    private static QcstProgram As(QcstProgram program, Construction construction, Target? target)
    {
        bool sharp = program.Protocol is Protocol.Quadrature or Protocol.Circuit || construction != Construction.Registers;
        bool hasNoMemory =
            construction == Construction.Adaptive || (construction == Construction.Semiclassical && target?.Qubits.Length < 2);

        // A Husimi program's window is the paper's, and says nothing of the sharp axis unless the program names the construction.
        var given = program.SamplesHusimi && sharp && program.Construction is null ? null : program.Window;
        var window = hasNoMemory && program.Construction is null ? Window.Uniform
            : given ?? (!sharp ? Window.Gaussian : hasNoMemory ? Window.Uniform : Window.Sine);
        return program with
        {
            Construction = construction,
            Window = window,
            Dither = program.Dither ?? 0,
            OptimisationBudget = program.OptimisationBudget ?? 0,
        };
    }

    /// <summary>The largest register that fits the target under a construction, or 0 if none does.</summary>
    public static int MostBits(QcstProgram request, Target? target)
    {
        // Past these, trying a size costs more than a compilation should. Larger ones can still be asked for.
        int searched = request.Protocol switch
        {
            Protocol.TransferBack => 6,
            Protocol.Transfer or Protocol.RoundTrip => 8 / request.Modes,
            Protocol.Quadrature => QcstProgram.MostBits,
            _ => request.Construction == Construction.Registers ? 7 : 8,
        };
        return Enumerable.Range(1, searched).LastOrDefault(bits => Fits(request with { Bits = bits }, target));
    }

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
            return QubitReuse.Run(ProgramLowering.Lower(trial).Circuit).Qubits.Length;
        }
        catch (QcstException) when (sized.Construction == Construction.Semiclassical)
        {
            return int.MaxValue;
        }
    }
}
