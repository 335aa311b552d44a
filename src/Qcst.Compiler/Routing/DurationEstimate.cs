using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>The cost model: when each wire is free, in nanoseconds, if every native gate starts as early as it can.</summary>
internal sealed class DurationEstimate(GateCosts costs)
{
    private readonly double[] qubits = new double[costs.Target.Qubits.Length];
    private readonly double[] modes = new double[costs.Target.Modes.Length];
    private readonly Dictionary<string, double> bits = [];

    /// <summary>Each qubit's latest run of one-qubit gates, which costs one pulse unless it comes out diagonal.</summary>
    private readonly QubitMatrix[] runs = [.. costs.Target.Qubits.Select(_ => QubitMatrix.Identity)];

    /// <summary>For each mode, the start and the axis of the longitudinal CDs that are playing together.</summary>
    private readonly (double Start, Complex Axis)?[] chords = new (double, Complex)?[costs.Target.Modes.Length];

    /// <summary>The lengths of all the gates, other than runs on one qubit, added up.</summary>
    private double work;

    /// <summary>
    /// What the optimiser minimises. Gates that run side by side take no more time, but each adds its own error.
    /// </summary>
    public double Cost => Total + (work / 4);

    /// <summary>About how long the schedule lasts, with readout and without slots.</summary>
    public double Total => Enumerable.Range(0, qubits.Length).Select(QubitFree).Concat(modes).DefaultIfEmpty().Max();

    public static DurationEstimate After(Circuit native, Target target)
    {
        var estimate = new DurationEstimate(new GateCosts(target));
        foreach (var op in native.Operations)
        {
            estimate.Add(op);
        }

        return estimate;
    }

    public double QubitFree(int qubit) => qubits[qubit] + (runs[qubit].IsDiagonal() ? 0 : costs.Rotation(qubit));

    public double ModeFree(int mode) => modes[mode];

    /// <summary>When the bits that an operation reads have arrived.</summary>
    public double BitsReady(Operation op) =>
        op is { Condition: null, Angle: null }
            ? 0
            : op.BitsRead.Select(bit => bits.GetValueOrDefault(bit)).DefaultIfEmpty().Max();

    public void Add(Operation op)
    {
        if (op.FixedMatrix() is { } matrix)
        {
            runs[op.Qubits[0].Index] = matrix * runs[op.Qubits[0].Index];
        }
        else if (op.Gate == Gate.Barrier)
        {
            double now = Total;
            Array.Fill(qubits, now);
            Array.Fill(modes, now);
            Array.Fill(runs, QubitMatrix.Identity);
            Array.Clear(chords);
        }
        else
        {
            Occupy(op);
        }
    }

    private void Occupy(Operation op)
    {
        double start = BitsReady(op);
        foreach (var qubit in op.Qubits)
        {
            start = Math.Max(start, QubitFree(qubit.Index));
        }

        bool longitudinal = op.Gate is Gate.Cd or Gate.Ecd && costs.IsLongitudinal(op.Qubits[0].Index, op.Modes[0].Index);
        foreach (var mode in op.Modes)
        {
            bool joins = longitudinal && chords[mode.Index] is { } open && Commutation.AreParallel(open.Axis, op.Alpha);
            var chord = joins ? chords[mode.Index] : null;
            start = Math.Max(start, chord?.Start ?? modes[mode.Index]);
            chords[mode.Index] = longitudinal ? chord ?? (start, op.Alpha) : null;
        }

        double end = start + (op.Gate == Gate.Wait ? op.Arguments[0] : Length(op));
        work += end - start;
        foreach (var mode in op.Modes)
        {
            modes[mode.Index] = Math.Max(modes[mode.Index], end);
        }

        // Whichever of CD and ECD is not the device's own gate needs a flip after it.
        bool flips = op.Gate == (longitudinal ? Gate.Ecd : Gate.Cd);
        foreach (var qubit in op.Qubits)
        {
            (qubits[qubit.Index], runs[qubit.Index]) = (end, flips ? new QubitMatrix(0, 1, 1, 0) : QubitMatrix.Identity);
        }

        if (op.Result is { } bit)
        {
            bits[bit] = end + costs.Target.Timing.FeedbackLatencyNs;
        }
    }

    private double Length(Operation op) => op switch
    {
        { Slot: not null } => 0,
        { Gate: Gate.CPhase } => costs.ControlledPhase(op.Qubits[0].Index, op.Qubits[1].Index, op.Arguments[0]),
        { Gate: Gate.Cd } => costs.ConditionalDisplacement(op.Qubits[0].Index, op.Modes[0].Index, op.Alpha.Magnitude),
        { Gate: Gate.Ecd } => costs.ConditionalDisplacement(op.Qubits[0].Index, op.Modes[0].Index, op.Alpha.Magnitude / 2),
        { Gate: Gate.ConditionalRotate } => costs.ConditionalRotation(op.Qubits[0].Index, op.Modes[0].Index, op.Arguments[0]),
        { Gate: Gate.Displace } => costs.Displacement(op.Modes[0].Index, op.Alpha.Magnitude),
        { Gate: Gate.Measure } => costs.Target.Qubits[op.Qubits[0].Index].Readout?.DurationNs ?? 0,
        { Info.Matrix: not null } when !op.KeepsBits() => costs.Rotation(op.Qubits[0].Index),
        _ => 0,
    };
}
