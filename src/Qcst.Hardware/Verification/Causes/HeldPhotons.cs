using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// Roughly how full a mode is between its gates. The photons of mid-pulse are left out: the pulses are solved with them.
/// </summary>
internal static class HeldPhotons
{
    /// <summary>The mean photon number by the end of a shot: the input's, and what the conditional kicks add.</summary>
    public static double Of(CompiledFolder folder, int mode) =>
        AtStart(folder.Program, mode) + folder.Circuits.QSharp.Circuit.Operations
            .Where(op => op.Modes.Contains(new Mode(mode)))
            .Sum(op => op.Gate switch
            {
                Gate.Cd => op.Alpha.Norm(),
                Gate.Ecd => op.Alpha.Norm() / 4,
                Gate.Acd or Gate.AcdStar => op.Alpha.Norm() * (Math.Pow(4, op.Qubits.Length) - 1) / 12,
                _ => 0,
            });

    /// <summary>The input's photons, less those that the program displaces away before its qubits start.</summary>
    private static double AtStart(QcstProgram program, int mode)
    {
        if (program.Input is not { } input || mode >= input.Modes)
        {
            return mode == 0 ? program.MaxFock ?? 0 : 0;
        }

        bool isMoved = program.Calibration is not null || !program.Centre.IsEmpty;
        return input.Spread(mode) + (isMoved ? 0 : input.MeanAmplitude(mode).Norm());
    }
}
