using Qcst.Circuits;
using Qcst.Compiler;

namespace Qcst.Hardware;

/// <summary>For each protocol, the quickest way to the discretisation error of one choice of sizes.</summary>
internal static class DiscretisationErrors
{
    /// <summary>The error as a function of the choices. Work that depends on the input alone is done once, here.</summary>
    public static Func<QcstProgram, double> For(QcstProgram program)
    {
        if (program.SamplesHusimi)
        {
            // The error of a joint distribution is at most about the sum of its modes' errors.
            var seen = MeasurementProbes.For(program).Select(probe => IdealStates.BeforeSampling(program, probe)).ToList();
            var tables = Enumerable.Range(0, program.Modes)
                .Select(mode => seen.Select(state => new PhaseSpaceTable(state.Marginal(mode))).ToList())
                .ToList();
            return sized => tables.Sum(states => MeasurementModel.HusimiError(sized, states));
        }

        if (program.Definition.Yields == Yield.QuadratureSamples)
        {
            var probes = MeasurementProbes
                .For(program)
                .Select(probe => (State: probe, Table: new PhaseSpaceTable(probe)))
                .ToList();
            return sized => probes.Max(probe => MeasurementModel.QuadratureError(sized, probe.State, probe.Table));
        }

        return program.Definition switch
        {
            { Yields: Yield.StoredState } => Transfer,
            { UndoesItself: true } => sized => 1 - Math.Pow(1 - Transfer(sized), 2),
            { Yields: Yield.DisplacementSamples } => Displacement,
            _ => Emulated,
        };
    }

    private static double Transfer(QcstProgram sized)
    {
        var circuit = AncillaLowering.Run(sized);
        return Math.Max(
            sized.Input is { } input ? TransferErrors.Of(sized, circuit, input) : 0,
            sized.MaxFock is { } top ? TransferErrors.WorstAtGateLevel(sized, circuit, top).Error : 0);
    }

    /// <summary>Every window is held to the Gaussian of the wanted deviation, on a lattice finer than its own.</summary>
    private static double Displacement(QcstProgram sized)
    {
        var gaussian = sized with { Window = Window.Gaussian };
        var axis = new OutputAxis("", 0, Math.PI / sized.Spacing!.Value, 4 << sized.Bits!.Value);
        return sized.Calibration!.Actual.Sum(truth =>
            MeasurementModel.Distance(
                axis.Values.Select(value =>
                    (
                        axis.Step * DisplacementCalibration.WindowResponse(sized, value - truth),
                        axis.Step * DisplacementCalibration.Response(gaussian, value - truth)))));
    }

    private static double Emulated(QcstProgram sized)
    {
        var registers = Pipeline.Registers(sized, target: null);
        double error = Comparison.For(sized, registers).ErrorOf(new GateReplay(Stage.InPlace(Stage.RegistersName, registers)));

        // One more bit of dither shows whether a coarse lattice matched the ideal weights by luck.
        return sized.Dither == 0 && !registers.Outputs.IsEmpty && sized.Bits <= 4
            ? Math.Max(error, Emulated(sized with { Dither = 1 }))
            : error;
    }
}
