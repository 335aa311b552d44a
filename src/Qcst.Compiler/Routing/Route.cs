using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>A routed circuit.</summary>
/// <param name="Operations">Its native gates.</param>
/// <param name="Homes">Where each qubit ends.</param>
/// <param name="Cost">Its <see cref="DurationEstimate.Cost"/>.</param>
internal sealed record Route(List<Operation> Operations, int[] Homes, double Cost);
