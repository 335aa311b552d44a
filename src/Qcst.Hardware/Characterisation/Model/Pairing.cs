using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>A dispersive coupling, its qubit and its mode, by their indexes in the target.</summary>
internal readonly record struct Pairing(int Coupling, int Qubit, int Mode)
{
    public static Pairing Of(Target target, int coupling) => new(
        coupling, target.QubitIndex(target.Dispersive[coupling].Qubit), target.ModeIndex(target.Dispersive[coupling].Mode));

    public static IEnumerable<Pairing> All(Target target) => target.Dispersive.Select((_, coupling) => Of(target, coupling));
}
