using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// An operation as read back: its samples in units of the full output, and how a measurement is to be demodulated.
/// </summary>
internal sealed record QuaOperation(
    Complex[] Samples, Receiver? Receiver = null, ImmutableArray<(string Output, string Label)> Weights = default);

/// <summary>An element of a QUA configuration as read back.</summary>
/// <param name="name">What the program calls it.</param>
/// <param name="line">The trace of its oscillator.</param>
/// <param name="flight">A readout's time of flight, or 0 for a drive.</param>
/// <param name="operations">By name.</param>
internal sealed class QuaElement(string name, LineTrace line, long flight, Dictionary<string, QuaOperation> operations)
{
    public string Name => name;

    public LineTrace Line => line;

    public long Flight => flight;

    public bool IsDrive => flight == 0;

    /// <summary>A reset of the oscillator waits for the next play or align.</summary>
    public bool ResetPending { get; set; }

    public QuaOperation Operation(string operation) => operations.GetValueOrDefault(operation)
        ?? throw Bench.Fault($"{Quoted.Text(name)} has no operation {Quoted.Text(operation)}");

    public void ApplyReset()
    {
        if (ResetPending)
        {
            line.ResetOscillator();
        }

        ResetPending = false;
    }
}
