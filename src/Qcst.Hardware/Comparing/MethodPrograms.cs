using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The program by which each method of tomography would measure a program's input.</summary>
internal static class MethodPrograms
{
    /// <summary>A program that is one of the methods already keeps its own sizes, angles or points.</summary>
    /// <param name="given">The user's program.</param>
    /// <param name="levels">The levels that the settings must determine.</param>
    public static IEnumerable<QcstProgram> For(QcstProgram given, int levels)
    {
        // The state is prepared in the same way for every method, so that is no part of the comparison.
        var own = given with { Prepare = false, Synthesis = null, PrepareLayers = null, Herald = false, Emit = [] };
        QcstProgram Method(Protocol protocol) => protocol == own.Protocol ? own : new(protocol)
        {
            Input = own.Input,
            MaxFock = own.MaxFock,
            Tolerance = own.SamplesHusimi ? own.Tolerance : Math.Max(own.Tolerance, UsualTolerance),
            PulseTolerance = Math.Max(own.PulseTolerance, UsualTolerance),
            File = own.File,
        };

        // As many angles as levels, evenly spread over half a turn, tell all the diagonals of ρ apart.
        int angles = Math.Max(2, levels);
        ScanAxis halfTurn = new("angle", [.. Enumerable.Range(0, angles).Select(step => Math.PI * step / angles)]);
        var (quadrature, wigner, characteristic) =
            (Method(Protocol.Quadrature), Method(Protocol.Wigner), Method(Protocol.Characteristic));
        return
        [
            Method(Protocol.Husimi),
            quadrature.Scan.IsEmpty ? quadrature with { Scan = [halfTurn] } : quadrature,
            wigner.Points.IsEmpty ? wigner with { Points = TomographyPoints.ForWigner(levels) } : wigner,
            characteristic.Points.IsEmpty
                ? characteristic with { Points = TomographyPoints.ForCharacteristic(levels) }
                : characteristic,
        ];
    }

    private static double UsualTolerance => new QcstProgram(Protocol.Husimi).Tolerance;
}
