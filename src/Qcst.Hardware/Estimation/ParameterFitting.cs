using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Runs an estimator of a few parameters. These take the shots as ideal samples, whatever program made them.</summary>
internal sealed class ParameterFitting(LabData data, string name)
{
    // Enough for every estimator to accept the expected shots, and for none to correct for their fewness.
    private const double ExpectedShots = 1e6;

    private readonly SingleProgram? program = data.Program is null or SingleProgram
        ? (SingleProgram?)data.Program
        : throw data.Program.Unsuited(
            "the shots are of several settings of a scan, and this estimator takes one",
            $"Choose one with --keep {data.Program.Settings[0]}=VALUE, or use 'estimate state'.");

    public EstimateReport OfState(Func<ShotTable, Findings> estimator)
    {
        program?.Require(protocol => protocol.Yields is Yield.QSamples or Yield.CircuitResults, "husimi");
        var found = estimator(data.Shots);
        var report = Report(found, estimator, [], StandIn(found));
        return program?.Program is { Squeezing: not 0 and var r }
            ? report with { Warnings = report.Warnings.Add(SqueezeWarning(r)) }
            : report;
    }

    public EstimateReport OfGate(Gate gate, Complex[] given, Func<ShotTable, Complex[], Findings> estimator)
    {
        ArgumentNullException.ThrowIfNull(given);
        bool Suits(ProtocolDefinition protocol) => protocol.UnderTest is { } tested
            ? tested.Gate == gate
            : protocol.Yields is Yield.QSamples or Yield.CircuitResults;
        program?.Require(Suits, $"calibrate-{name}");
        if (program?.Program is { Squeezing: not 0 })
        {
            throw program.Unsuited("a calibration needs plain Q samples, and the program has 'squeezing'", "Compile it without.");
        }

        int modes = GateInfo.Of(gate).Modes;
        Complex[] probes = given.Length > 0 ? given
            : program?.Program.Input?.Components is [var (_, only)] && only.Amplitudes.Length == 1 ? [.. only.Offsets]
            : [];
        if (probes.Length != modes)
        {
            throw new QcstException(
                $"this calibration needs {Figures.Count(modes, "coherent probe")}, and has {probes.Length}",
                "Give --probe once for each mode, or --program with a coherent input.");
        }

        // A program with no slot measures what comes out of the gate, and one with a slot is given what goes in.
        var found = estimator(data.Shots, probes);
        var state = program?.Program.Definition.UnderTest is null
            ? SamplePlot.Fitted(found, probes).Select(mode => mode.Centre)
            : probes;
        return Report(found, shots => estimator(shots, probes), probes, Coherent(state));
    }

    public EstimateReport OfDisplacement(double? deviation)
    {
        program?.Require(protocol => protocol.Yields == Yield.DisplacementSamples, "calibrate-displacement");
        deviation ??= program?.Program.Calibration?.Deviation;
        Findings Estimator(ShotTable shots) => Estimators.Displacement(shots, deviation);
        return Report(Estimator(data.Shots), Estimator, [], program?.Program.Input ?? PureState.Vacuum);
    }

    public static string SqueezeWarning(double r) =>
        $"The program squeezes, so this describes S(r)†ρS(r) for r = {Figures.Number(r)}.";

    private static PureState Coherent(IEnumerable<Complex> amplitudes) =>
        amplitudes.Select(PureState.Coherent).Aggregate((left, right) => left.Beside(right));

    /// <summary>
    /// The state to try other devices on. It is the program's input, unless the shots say better what was measured: a coherent
    /// state was found, or the program names no input.
    /// </summary>
    private InputState StandIn(Findings found)
    {
        var own = program?.Program;
        bool samplesItsInput = own is { SamplesHusimi: true, Definition.UnderTest: null, Squeezing: 0 };
        return samplesItsInput && (found is CoherentEstimate || own!.Input is null)
            ? Coherent(SamplePlot.Fitted(found, []).Select(mode => mode.Centre))
            : own?.Input ?? PureState.Vacuum;
    }

    private EstimateReport Report(Findings found, Func<ShotTable, Findings> estimator, Complex[] probes, InputState state)
    {
        var report = new EstimateReport(name, found, () => SamplePlot.Draw(found, data.Shots, probes));
        if (program is null)
        {
            return report;
        }

        var doubt = new DeviceDoubt(data, program);
        var others = doubt.Others();
        state = program.Program.Circuit is null ? state : program.Program.Input ?? PureState.Vacuum;
        Findings On(Target device) => estimator(program.Expected(device, state, ExpectedShots));
        return report with
        {
            Findings = others.IsEmpty
                ? found
                : ParameterShifts.Widened(found, On(doubt.Device), others.Select(other => (On(other.Device), other.Weight))),
            Warnings = [.. found.Warnings, .. CompiledBias.Warnings(program, data.Device, found.Shots)],
            Notes = [doubt.Note(others.Length)],
        };
    }
}
