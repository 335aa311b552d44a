using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// The circuits that a search tries, and how their parameters are laid out. A step is exp(−i(θ/2)(X cos φ + Y sin φ)) and then a
/// displacement by α. The first <paramref name="Depth"/> are conditional and take the modes in turn, and each mode then has one
/// that is not. Before them all come turns of the qubit's and the modes' frames, which cost no pulse.
/// </summary>
/// <param name="Depth">The number of ECDs.</param>
/// <param name="Modes">One or two.</param>
internal sealed record EcdAnsatz(int Depth, int Modes)
{
    /// <summary>θ, φ, Re α and Im α.</summary>
    public const int StepSize = 4;

    /// <summary>A plain displacement below this costs under 1e-6 in fidelity to leave out, and a pulse to play.</summary>
    private const double LeastDisplacement = 3e-4;

    public int Steps => Depth + Modes;

    /// <summary>Where the frames' angles start: the qubit's, then each mode's.</summary>
    public int Frames => StepSize * Steps;

    public int Parameters => Frames + 1 + Modes;

    public int ModeOf(int step) => step < Depth ? step % Modes : step - Depth;

    /// <summary>The gates, on qubit 0 and the first modes.</summary>
    public ImmutableArray<Operation> Gates(float[] point)
    {
        var qubit = new Qubit(0);
        var gates = Enumerable.Range(0, Modes)
            .Select(mode => (Mode: new Mode(mode), Angle: Math.IEEERemainder(point[Frames + 1 + mode], Math.Tau)))
            .Where(turn => turn.Angle != 0)
            .Select(turn => new Operation(Gate.Rotate, [], [turn.Mode], [turn.Angle]))
            .ToList();
        var owed = new QubitMatrix(1, 0, 0, Phasor.Of(point[Frames]));
        for (int step = 0; step < Steps; step++)
        {
            var values = point.AsSpan(StepSize * step, StepSize);
            var (mode, alpha) = (new Mode(ModeOf(step)), new Complex(values[2], values[3]));
            owed = QubitMatrix.U(values[0], values[1] - (Math.PI / 2), (Math.PI / 2) - values[1]) * owed;
            if (step < Depth || step == Steps - 1)
            {
                var (theta, phi, lambda) = owed.ToAngles();
                gates.Add(Operation.On(Gate.U, qubit, theta, phi, lambda));
            }

            if (step < Depth)
            {
                // CD(α) = X · ECD(2α), and the next rotation takes in the X.
                gates.Add(Operation.Displacing(Gate.Ecd, [qubit], mode, 2 * alpha));
                owed = NativeGates.X;
            }
            else if (alpha.Magnitude >= LeastDisplacement)
            {
                gates.Add(Operation.Displacing(Gate.Displace, [], mode, alpha));
            }
        }

        return [.. gates];
    }
}
