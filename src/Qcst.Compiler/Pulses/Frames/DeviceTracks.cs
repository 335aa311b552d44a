using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Tells the tracks of a target's qubits and modes how they act on each other.</summary>
internal static class DeviceTracks
{
    public static void Connect(Target target, QubitTrack[] qubits, ModeTrack[] modes)
    {
        foreach (var (qubit, mode) in qubits.SelectMany(_ => modes, (qubit, mode) => (qubit, mode)))
        {
            if (target.Coupling(qubit.Index, mode.Index) is { } entry)
            {
                var coupling =
                    new TrackedCoupling(qubit, mode, target.Timing.Rate(entry.ChiHz), target.Timing.Rate(entry.ChiPrimeHz));
                qubit.Couplings.Add(coupling);
                mode.Couplings.Add(coupling);
            }

            var turn = target.Qubits[qubit.Index].Readout?.ModePhases.GetValueOrDefault(target.Modes[mode.Index].Name) ?? default;
            if (turn != default)
            {
                qubit.ReadoutTurns.Add((mode, turn));
            }
        }

        ModeTrack? Named(string name) => modes.FirstOrDefault(mode => target.Modes[mode.Index].Name == name);
        foreach (var entry in target.CrossKerr)
        {
            if ((Named(entry.First), Named(entry.Second)) is ({ } first, { } second))
            {
                first.Neighbours.Add((second, target.Timing.Rate(entry.KerrHz)));
                second.Neighbours.Add((first, target.Timing.Rate(entry.KerrHz)));
            }
        }
    }
}
