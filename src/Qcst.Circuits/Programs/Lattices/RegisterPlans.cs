namespace Qcst.Circuits;

/// <summary>What a program's sizes say of the register for each ancilla.</summary>
internal static class RegisterPlans
{
    /// <summary>
    /// The plan of the weak axis. Its ancilla's SUM gate is √2 weaker than the paper's, so the ancilla's step is √2 λ.
    /// </summary>
    public static RegisterPlan Weak(QcstProgram program)
    {
        var weak = program.WeakAxis!;
        return new(weak.Measurements, Math.Sqrt(2) * weak.Spacing, Window.Gaussian, weak.Dither, program.Build.WeakStyle(weak))
        {
            Multiples = program.Build.HasRounds ? weak.Multiples : [],
        };
    }

    /// <summary>The plan that the program's bits, spacing, window, dither and multiples describe.</summary>
    public static RegisterPlan Main(QcstProgram program) => program.Multiples.IsEmpty
        ? Register(program)
        : Register(program) with { Style = RegisterStyle.LinearRounds, Multiples = program.Multiples };

    /// <param name="program">A program with every size chosen.</param>
    /// <param name="source">Its circuit with ancillas, before any pointers are added.</param>
    /// <param name="ancilla">One of those ancillas, or a pointer.</param>
    public static RegisterPlan For(QcstProgram program, Circuit source, Mode ancilla)
    {
        // Each mode has two ancillas, and the weak axis is the first of them.
        if (program.WeakAxis is not null && (ancilla.Index - program.Modes) % 2 == 0)
        {
            return Weak(program);
        }

        // A user's own ancilla starts in vacuum, so the program's window is only for the pointers that follow them.
        bool isUsers = program.Circuit is not null && ancilla.Index < source.Modes.Length;
        return isUsers ? Register(program) with { Window = Window.Gaussian } : Main(program);
    }

    private static RegisterPlan Register(QcstProgram program) => new(
        program.Bits!.Value,
        program.Definition.AncillaStep(program) * program.Spacing!.Value,
        program.Window!.Value,
        program.Dither ?? 0,
        program.Build.Style);
}
