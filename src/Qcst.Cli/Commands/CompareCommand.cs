using System.CommandLine;
using System.Globalization;
using Qcst.Files;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

internal static class CompareCommand
{
    public static Command Create(Terminal terminal)
    {
        var source = new Argument<string>("PROGRAM") { Description = "A program file. Its input is the state to reconstruct." };
        var target = SharedOptions.Target("The device: a shipped target or a target file.", required: true);
        var shots = SharedOptions.Shots("The shots that each method gets. The default is 20000.");
        var levels = new Option<int?>("--levels") { Description = "The Fock levels of each fit.", HelpName = "L" };
        var pure = new Option<bool>("--pure") { Description = "The fits take the state to be pure." };
        var plot = SharedOptions.Plot("Draw the errors against the shots.");
        var output = new Option<string>("--out") { Description = "Write each method's program here.", HelpName = "DIR" };
        var (seed, json) = (SharedOptions.Seed(), SharedOptions.Json());
        var command = new Command("compare", "Forecast the error of four methods of tomography, for one state on one device.")
        {
            source, target, shots, levels, pure, plot, output, seed, json,
        };
        command.SetAction(parsed =>
        {
            string? picture = SharedOptions.PicturePath(parsed, plot, ".svg");
            var options = new ForecastOptions
            {
                Levels = parsed.GetValue(levels),
                Pure = parsed.GetValue(pure),
                Seed = parsed.GetValue(seed),
            };
            var forecast = TomographyForecast.For(
                ProgramFile.Load(parsed.GetRequiredValue(source)),
                SharedOptions.LoadTarget(terminal, parsed.GetRequiredValue(target)),
                options with { Shots = SharedOptions.ShotCount(parsed, shots, ForecastOptions.MostShots) ?? options.Shots });
            Write(forecast, picture, parsed.GetValue(output), parsed.GetValue(source), parsed.GetValue(target));
            if (parsed.GetValue(json))
            {
                terminal.Out.Write(forecast.ToJson());
            }
            else
            {
                Print(terminal, forecast);
            }

            return ExitStatus.Done;
        });
        return command;
    }

    private static void Write(TomographyForecast forecast, string? picture, string? folder, params string?[] inputs)
    {
        var files = forecast.Methods.Where(method => folder is not null && method.Program is not null)
            .Select(method => (Path: Path.Combine(folder!, method.Name + ".json"), Text: ProgramFile.Write(method.Program!)))
            .Concat(picture is null ? [] : [(picture, forecast.Plot())])
            .ToList();
        files.ForEach(file => SharedOptions.RequireApart(file.Path, inputs));
        files.ForEach(file => AtomicFile.Write(file.Path, file.Text));
    }

    private static void Print(Terminal terminal, TomographyForecast forecast)
    {
        string fit = $"a {(forecast.Options.Pure ? "pure" : "mixed")} fit on {Figures.Count(forecast.Levels, "level")}";
        terminal.Line(
            $"{Figures.Count(forecast.Options.Shots, "shot")} on {forecast.Target}, emulated with its noise, and {fit}");
        terminal.Line();
        string[] heading = ["method", "infidelity", "9 runs in 10", "settings", "one shot", "fridge time"];
        terminal.Table([heading, .. forecast.Methods.Select(Row)], "  ");
        terminal.Line();
        terminal.Notes(forecast.Methods.Select(Note).OfType<string>());
        string tied = string.Join(" and ", forecast.Tied.Select(method => method.Name));
        terminal.Line($"Recommended: {forecast.Best.Name}." + (tied == "" ? "" : $" About as good: {tied}."));
        if (!forecast.Best.Verified && forecast.BestVerified is { } verified)
        {
            terminal.Line($"Of the methods that verify, the best is {verified.Name}.");
        }
    }

    private static string[] Row(MethodForecast method) => method.Error is not { } error
        ? [method.Name, "cannot run"]
        :
        [
            method.Name,
            Figures.Error(error.Median),
            $"{Figures.Error(error.Low)} to {Figures.Error(error.High)}",
            Figures.Number(method.Settings),
            Figures.Duration(Math.Round(method.ShotNs)),
            Time(method.FridgeSeconds),
        ];

    private static string? Note(MethodForecast method) =>
        method.Refusal is { } refusal ? $"{method.Name} cannot run: {refusal}."
        : method.Verified ? null
        : $"The pulses of {method.Name} miss the tolerance on this device. Its figure holds only for a fit with --program.";

    private static string Time(double seconds) => seconds switch
    {
        < 600 => string.Create(CultureInfo.InvariantCulture, $"{seconds:G3} s"),
        < 36_000 => string.Create(CultureInfo.InvariantCulture, $"{seconds / 60:0.0} min"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{seconds / 3600:0.0} h"),
    };
}
