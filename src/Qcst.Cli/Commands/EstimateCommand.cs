using System.CommandLine;
using System.Globalization;
using Qcst.Circuits;
using Qcst.Files;
using Qcst.Hardware;

namespace Qcst.Cli;

internal sealed class EstimateCommand(Terminal terminal)
{
    private readonly Argument<string> data = new("DATA")
    {
        Description = "Shots or points as CSV, .npy, .npz, HDF5 or Qblox JSON.",
    };
    private readonly Option<bool> json = SharedOptions.Json();
    private readonly Option<string> plot = SharedOptions.Plot("Also draw the data and the fit.");
    private readonly Option<string> device = SharedOptions.Device();
    private readonly EstimateFileOptions file = new();

    private readonly Option<string> folder = new("--program")
    {
        Description = "The folder that compile wrote for the program that made the shots. Raw bits are decoded through it.",
        HelpName = "DIR",
    };

    private readonly Option<int> draws = new("--draws")
    {
        Description = "How many devices to emulate within the target's uncertainties, for the error bars. 0 means none.",
        HelpName = "N",
        DefaultValueFactory = _ => LabData.DefaultDraws,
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

    private Command Create()
    {
        var state = new EstimateStateOptions();
        return new Command("estimate", "Estimate a state or a gate from shots, with error bars.")
        {
            Estimator(
                "coherent", "The amplitude of a coherent state, from one shot or more.", [], (shots, _) => shots.Coherent()),
            Estimator("gaussian", "The mean and covariance of one or several modes.", [], (shots, _) => shots.Gaussian()),
            Estimator("state", "The density matrix, by maximum likelihood.", state.Options, (shots, parsed) =>
                shots.State(state.Read(parsed))),
            Estimator("rotation", "Calibrate exp(-iθn).", [probe], (shots, parsed) => shots.Rotation(Probes(parsed))),
            Estimator("beam-splitter", "Calibrate exp(-i(θ/2)(e^{iφ}a†b + h.c.)).", [probe], (shots, parsed) =>
                shots.BeamSplitter(Probes(parsed))),
            Estimator("squeezing", "Calibrate exp((ζ*a² - ζa†²)/2), where ζ = r e^{iθ}.", [probe], (shots, parsed) =>
                shots.Squeezing(Probes(parsed))),
            Estimator(
                "displacement",
                "Calibrate D(α).",
                [deviation],
                (shots, parsed) => shots.Displacement(parsed.GetValue(deviation))),
            PaduaPointsCommand.Create(terminal),
        };
    }

    private Command Estimator(string name, string description, Option[] own, Func<LabData, ParseResult, EstimateReport> estimate)
    {
        var command = new Command(name, description) { data, folder };
        Option[] options = [.. own, device, draws, .. file.Options, plot, json];
        Array.ForEach(options, command.Add);
        command.SetAction(parsed =>
        {
            string? picture = SharedOptions.PicturePath(parsed, plot, ".svg");
            var shots = LabData.Load(parsed.GetRequiredValue(data), parsed.GetValue(folder), file.Read(parsed)) with
            {
                Device = parsed.GetValue(device) is { } played ? SharedOptions.LoadTarget(terminal, played) : null,
                Draws = parsed.GetValue(draws),
            };
            var report = estimate(shots, parsed);
            if (picture is not null)
            {
                AtomicFile.Write(picture, report.ToSvg());
            }

            Print(report, parsed.GetValue(json));
            return ExitStatus.Done;
        });
        return command;
    }

    private Complex[] Probes(ParseResult parsed) => [.. (parsed.GetValue(probe) ?? []).Select(Amplitude)];

    private void Print(EstimateReport report, bool asJson)
    {
        report.Warnings.ToList().ForEach(terminal.Warn);
        if (asJson)
        {
            terminal.Out.Write(report.ToJson());
            return;
        }

        terminal.Line(report.Headline);
        terminal.Table(report.SummaryRows(), "  ");
        terminal.Line();
        terminal.Table(report.ValueRows(), "  ");
        if (!report.Notes.IsEmpty)
        {
            terminal.Line();
            terminal.Notes(report.Notes);
        }
    }
}
