using System.CommandLine;
using System.Globalization;
using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

internal sealed class EstimateCommand(Terminal terminal)
{
    private readonly Argument<string> data = new("DATA") { Description = "Shots as CSV, .npy, .npz, HDF5 or Qblox JSON." };
    private readonly Option<bool> json = SharedOptions.Json();
    private readonly Option<string> plot = new("--plot") { Description = "Also draw the result.", HelpName = "FILE.svg" };

    private readonly Option<string> folder = new("--program")
    {
        Description = "The folder that compile wrote for the program that made the shots. Raw bits are decoded through it.",
        HelpName = "DIR",
    };

    private readonly Option<string[]> probe = new("--probe")
    {
        Description = "The coherent state that went into the gate, once for each mode. The default is the program's input.",
        HelpName = "RE[,IM]",
    };

    private readonly Option<double?> deviation = new("--deviation")
    {
        Description = "One shot's standard deviation on each axis. The default is the program's, or else the data's own.",
    };

    public static Command Create(Terminal terminal) => new EstimateCommand(terminal).Create();

    private Command Create()
    {
        var state = new EstimateState();
        return new Command("estimate", "Estimate a state or a gate from shots, with error bars.")
        {
            Estimator("coherent", "The amplitude of a coherent state, from one shot or more.", [], source =>
                source.Moments(Estimators.Coherent)),
            Estimator("gaussian", "The mean and covariance of one or several modes.", [], source =>
                source.Moments(Estimators.Gaussian)),
            Estimator("state", "The density matrix, by maximum likelihood.", state.Options, state.Fit),
            Estimator("rotation", "Calibrate exp(-iθn).", [probe], source =>
                Estimators.Rotation(source.Shots, Probes(source, Protocol.CalibrateRotation, modes: 1)[0])),
            Estimator("beam-splitter", "Calibrate exp(-i(θ/2)(e^{iφ}a†b + h.c.)).", [probe], BeamSplitter),
            Estimator("squeezing", "Calibrate exp((ζ*a² - ζa†²)/2), where ζ = r e^{iθ}.", [probe], source =>
                Estimators.Squeezing(source.Shots, Probes(source, Protocol.CalibrateSqueezing, modes: 1)[0])),
            Estimator("displacement", "Calibrate D(α).", [deviation], Displacement),
        };
    }

    private Command Estimator(string name, string description, Option[] options, Func<EstimateSource, Findings> estimate)
    {
        var command = new Command(name, description) { data, folder };
        options.Append(plot).Append(json).ToList().ForEach(command.Add);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(data);
            string? picture = parsed.GetValue(plot) is { } file ? PictureFile.Named(file, "--plot", ".svg") : null;
            var compiled = parsed.GetValue(folder) is { } given ? CompiledFolder.Load(given) : null;
            var source = new EstimateSource(parsed, ShotFile.Read(path, compiled?.Schedule), compiled);
            try
            {
                var found = source.WithBiasNoted(estimate(source));
                if (picture is not null)
                {
                    AtomicFile.Write(picture, found is FittedState state
                        ? StatePlot.Draw(state.Fit.State)
                        : SamplePlot.Draw(found, source.Shots, (calibration, modes) => Probes(source, calibration, modes)));
                }

                EstimateText.Print(terminal, name, found, parsed.GetValue(json));
                return ExitStatus.Done;
            }
            catch (QcstException problem)
            {
                throw problem.In(path);
            }
        });
        return command;
    }

    private BeamSplitterEstimate BeamSplitter(EstimateSource source)
    {
        var probes = Probes(source, Protocol.CalibrateBeamSplitter, modes: 2);
        return Estimators.BeamSplitter(source.Shots, probes[0], probes[1]);
    }

    private DisplacementEstimate Displacement(EstimateSource source)
    {
        source.Require(Protocol.CalibrateDisplacement);
        return Estimators.Displacement(source.Shots, source.Parsed.GetValue(deviation) ?? source.Program?.Calibration?.Deviation);
    }

    private Complex[] Probes(EstimateSource source, Protocol calibration, int modes)
    {
        source.Require(calibration, Protocol.Husimi, Protocol.Circuit);
        if (source.Program is { Squeezing: not 0 })
        {
            throw source.Unsuited("a calibration needs plain Q samples, and the program has 'squeezing'", "Compile it without.");
        }

        Complex[] probes = source.Parsed.GetValue(probe) is [_, ..] given ? [.. given.Select(Amplitude)]
            : source.Program?.Input?.Components is [var (_, only)] && only.Amplitudes.Length == 1 ? [.. only.Offsets]
            : [];
        return probes.Length == modes ? probes : throw new QcstException(
            $"this calibration needs {Figures.Count(modes, "coherent probe")}, and has {probes.Length}",
            "Give --probe once for each mode, or --program with a coherent input.");
    }

    private static Complex Amplitude(string text)
    {
        double[] parts =
        [
            .. text.Split(',').Select(part =>
                double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN),
        ];
        return parts.Length <= 2 && parts.All(double.IsFinite)
            ? new Complex(parts[0], parts.ElementAtOrDefault(1))
            : throw new QcstException($"--probe is {Quoted.Text(text)}", "Give a number, or RE,IM such as 3,-0.5.");
    }
}
