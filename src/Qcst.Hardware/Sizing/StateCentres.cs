using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Decides whether a program's lattice is to be centred on its state, and where.</summary>
internal static class StateCentres
{
    // Nearer the origin than this, a state needs no wider lattice, and the pulse that would move it is not worth its time.
    private const double NearestMoved = 1;

    /// <summary>The program with a centre, if it is bright and has left its spacing or its bits to the compiler.</summary>
    public static QcstProgram Centred(QcstProgram program, Target? target)
    {
        bool canMove = target is null || Enumerable.Range(0, target.Modes.Length).All(mode => target.ModeDrive(mode) is not null);
        if (!canMove || program is not { Centre.IsEmpty: true, MaxFock: null } || Centring.Places(program) == 0)
        {
            return program;
        }

        // A scan's settings share one centre.
        var settings = ProgramSettings.Programs(program).ToList();
        var means = settings.Select(Means)
            .Aggregate((sum, next) => [.. sum.Zip(next, Complex.Add)])
            .Select(sum => sum / settings.Count);
        ImmutableArray<Complex> centre = [.. means.Select(mean => mean.Magnitude < NearestMoved ? 0 : Rounded(mean))];
        return centre.Any(point => point != 0) ? program with { Centre = centre } : program;
    }

    private static Complex[] Means(QcstProgram program) =>
        program.Circuit is null
            ? [.. Enumerable.Range(0, program.Modes).Select(program.Input!.MeanAmplitude)]
            : [.. ReadingSurvey.Means(program)];

    /// <summary>Adding 0 turns a negative zero into a plain one.</summary>
    private static Complex Rounded(Complex point) => new(Math.Round(point.Real, 3) + 0, Math.Round(point.Imaginary, 3) + 0);
}
