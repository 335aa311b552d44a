namespace Qcst.Circuits;

/// <summary>The rules that tie a program's choices together, whether it came from a file or from C#.</summary>
internal static class ProgramRules
{
    /// <summary>The first broken rule: the key at fault, the cause and the remedy.</summary>
    public static (string Key, string Cause, string Remedy)? Fault(QcstProgram program) =>
        RangeFault(program) ?? ProtocolFault(program) ?? ChoiceFault(program);

    /// <exception cref="QcstException">A rule is broken.</exception>
    public static void Require(QcstProgram program)
    {
        if (Fault(program) is var (key, cause, remedy))
        {
            throw new QcstException(cause, remedy) { File = program.File, Place = key };
        }
    }

    private static (string, string, string)? ProtocolFault(QcstProgram program) =>
        program switch
        {
            { Protocol: Protocol.Circuit, Circuit: null } => ("circuit", "this protocol needs a circuit", "Add one."),
            { Protocol: not Protocol.Circuit, Circuit: not null } => (
                "circuit",
                "this protocol has its own circuit",
                "Use the protocol 'circuit'."),
            { Protocol: Protocol.Transfer or Protocol.RoundTrip or Protocol.Husimi or Protocol.Quadrature } => InputFault(
                program),
            { MaxFock: not null } => ("max_fock", "this protocol works on one given input", "Remove it."),
            { Protocol: Protocol.TransferBack, Input: not { Modes: 1, Components.Length: 1 } } => (
                "input",
                "a transfer back writes a pure state of one mode",
                "Give one."),
            { Protocol: Protocol.TransferBack, Bits: > 6 } => (
                "bits",
                "a state can be loaded into at most 6 bits a register",
                "Use fewer."),
            { Protocol: Protocol.TransferBack or Protocol.Circuit } => null,
            _ => CalibrationFault(program),
        };

    private static (string, string, string)? RangeFault(QcstProgram program)
    {
        bool adaptive = program.Construction == Construction.Adaptive;
        return NotPositive("spacing", program.Spacing)
            ?? NotPositive("tolerance", program.Tolerance)
            ?? NotPositive("pulse_tolerance", program.PulseTolerance)
            ?? Outside("bits", program.Bits, 1, QcstProgram.MostBits)
            ?? Outside("spacing", program.Spacing, 1e-4, 100)
            ?? Outside("dither", program.Dither, 0, QcstProgram.MostDither)
            ?? Outside("max_fock", program.MaxFock, 0, QcstProgram.HighestMaxFock)
            ?? Outside("tolerance", program.Tolerance, 0, 1)
            ?? Outside("pulse_tolerance", program.PulseTolerance, 0, 1)
            ?? Outside("optimisation_budget", program.OptimisationBudget, 0, 1)
            ?? Outside("squeezing", program.Squeezing, -2, 2)
            ?? Outside("angle", program.Angle, -1e6, 1e6)
            ?? Outside("weak_axis", program.WeakAxis?.Measurements, 1, adaptive ? QcstProgram.MostRounds : QcstProgram.MostBits)
            ?? Outside("weak_axis", program.WeakAxis?.Spacing, 1e-4, 100)
            ?? Outside("weak_axis", program.WeakAxis?.Dither, adaptive ? 1 : 0, QcstProgram.MostDither)
            ?? Outside("slot_ns", program.Calibration?.SlotNs, 0, 1e9)
            ?? Outside("deviation", program.Calibration?.Deviation, 1e-3, 10);
    }

    private static (string, string, string)? NotPositive(string key, double? value) =>
        value <= 0 ? (key, FormattableString.Invariant($"{value} is not positive"), "Give a value above 0.") : null;

    private static (string, string, string)? Outside(string key, double? value, double least, double most) =>
        value is null || (value >= least && value <= most)
            ? null
            : (key,
                FormattableString.Invariant(
                    $"{value} is {(value < least ? "below" : "above")} the limit of {(value < least ? least : most)}"),
                FormattableString.Invariant($"Give a value from {least} to {most}."));

    private static (string, string, string)? InputFault(QcstProgram program) =>
        program switch
        {
            { Input: null, MaxFock: null } => (
                "input",
                "the program names no state to be sized and verified on",
                "Add 'input' or 'max_fock'."),
            { Modes: > 1, MaxFock: not null } => ("max_fock", "this bounds the states of one mode", "Remove it."),
            { Modes: > 1, Protocol: Protocol.Quadrature } => (
                "input",
                "a quadrature measurement reads one mode",
                "Give a state of one mode."),
            _ => null,
        };

    private static (string, string, string)? CalibrationFault(QcstProgram program)
    {
        var gate = GateInfo.Of(Protocols.GateUnderTest(program.Protocol)!.Value);
        return program switch
        {
            { Calibration: null } => ("gate", "a calibration needs its gate under test", "Add 'gate'."),
            { Calibration: var given } when given.Actual.Length != gate.Arguments || given.Expected.Length != gate.Arguments => (
                "gate",
                $"'{gate.Name}' takes {gate.Arguments} numbers",
                "Give that many, for the actual and the expected gate."),
            { Input: null, Protocol: not Protocol.CalibrateDisplacement } => (
                "input",
                "a calibration needs its probe",
                "Add a coherent 'input'."),
            _ when program.Modes != gate.Modes => (
                "input",
                $"the probe of '{gate.Name}' has {gate.Modes} modes",
                "Give a state of that many."),
            _ => null,
        };
    }

    private static (string, string, string)? ChoiceFault(QcstProgram program) =>
        program switch
        {
            { Squeezing: not 0, IsTransfer: false, Protocol: not Protocol.Husimi } => (
                "squeezing",
                "only transfers and Husimi sampling have a Gaussian transform",
                "Remove it."),
            { Angle: not 0, Protocol: not Protocol.Quadrature } => (
                "angle",
                "only a quadrature measurement has an angle",
                "Remove it."),
            { Calibration: not null } when Protocols.GateUnderTest(program.Protocol) is null => (
                "gate",
                "only a calibration has a gate under test",
                "Remove it."),
            { Dither: > 0, IsTransfer: true } => ("dither", "a transfer has no outputs to dither", "Remove it."),
            { Construction: Construction.Sequential or Construction.Adaptive, SamplesHusimi: false }
            or { Construction: Construction.Semiclassical, IsTransfer: true }
            or { Construction: Construction.Semiclassical, Protocol: Protocol.CalibrateDisplacement } => (
                "construction",
                "this protocol cannot be built that way",
                "Use 'registers', or leave the choice out."),
            { WeakAxis: not null, SamplesInTurn: false } => (
                "weak_axis",
                "only Husimi sampling one axis after the other has a weak axis",
                "Remove it, or name such a construction."),
            _ => null,
        };
}
