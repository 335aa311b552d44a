namespace Qcst.Emulation;

/// <summary>
/// The readings m · Step of a quadrature, for m in [−Count/2, Count/2). An outcome's weight is its density times Step.
/// </summary>
internal sealed record ReadoutLattice(double Step, int Count);
