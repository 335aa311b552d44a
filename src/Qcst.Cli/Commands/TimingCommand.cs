using System.CommandLine;
using System.Globalization;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>Compares a QUA run's time stamps with its schedule, and writes the real latencies into a target.</summary>
internal static class TimingCommand
{
    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("DIR") { Description = "A compiled program, scan or plan with a QUA export." };
        var stamps = new Argument<string?>("STAMPS")
        {
            Description = "The .stamps.json of its run.py --time-stamps.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var stalls = new Option<string>("--stalls")
        {
            Description = "In place of STAMPS, rehearse with these stalls after the bits in turn.",
            HelpName = "NS,NS",
        };
        var emulate = new Option<bool>("--emulate") { Description = "Also find the errors of the schedule as it played." };
        var target = SharedOptions.Target("The target to write the latencies into. The default is the folder's.");
        var output = new Option<string>("--out") { Description = "Where to write that target.", HelpName = "FILE" };
        var json = SharedOptions.Json();
        var command = new Command("timing", "Measure how long QUA's feedback really takes.")
        {
            folder, stamps, stalls, emulate, target, output, json,
        };
        command.SetAction(parsed =>
        {
            string root = parsed.GetRequiredValue(folder);
            string? path = parsed.GetValue(output);
            SharedOptions.RequireApart(path, parsed.GetValue(stamps), Path.Combine(root, "target.json"));
            var timing = (parsed.GetValue(stamps), parsed.GetValue(stalls)) switch
            {
                ({ } file, null) => FeedbackTiming.Read(root, file),
                (null, { } list) => FeedbackTiming.Rehearse(root, [.. list.Split(',').Select(Nanoseconds)]),
                _ => throw new QcstException("either a file of time stamps or --stalls is needed", "Give one of the two."),
            };
            (double, double)? errors = parsed.GetValue(emulate) ? timing.ErrorsAsPlayed() : null;
            if (path is not null)
            {
                Write(terminal, timing, parsed.GetValue(target) is { } name ? TargetFile.Load(name) : timing.Target, path);
            }

            if (parsed.GetValue(json))
            {
                terminal.Json(Json(timing, errors));
            }
            else
            {
                Print(terminal, timing, errors, path);
            }

            return timing.IsAsScheduled || path is not null ? ExitStatus.Done : ExitStatus.NotVerified;
        });
        return command;
    }

    private static int Nanoseconds(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out int ns)
        ? ns
        : throw new QcstException($"--stalls has {Quoted.Text(text)}", "Give whole nanoseconds, such as 100,300.");

    private static void Write(Terminal terminal, FeedbackTiming timing, Target target, string path)
    {
        if (!timing.IsAsScheduled && target.Qubits.Any(qubit => qubit.Readout is { ModePhases.IsEmpty: false }))
        {
            terminal.Warn("The target's mode_phases may stand for these stalls already. Characterise again with the new target.");
        }

        AtomicFile.Write(path, TargetFile.Write(timing.WrittenInto(target)));
    }

    private static JObject Json(FeedbackTiming timing, (double Pulse, double Total)? errors) => new()
    {
        ["as_scheduled"] = timing.IsAsScheduled,
        ["shots"] = timing.Shots,
        ["stalls"] = new JArray(timing.Stalls.Select(stall => new JObject
        {
            ["bit"] = stall.Bit,
            ["planned_ns"] = stall.PlannedNs,
            ["measured_ns"] = stall.MeasuredNs,
            ["spread_ns"] = stall.SpreadNs,
        })),
        ["unexplained_ns"] = timing.UnexplainedNs,
        ["error"] = errors is var (pulse, total) ? new JObject { ["pulse"] = pulse, ["total"] = total } : null,
    };

    private static void Print(Terminal terminal, FeedbackTiming timing, (double Pulse, double Total)? errors, string? written)
    {
        terminal.Line(timing.Stalls.IsEmpty
            ? "No shot pauses for a measured bit, so there is no stall to measure."
            : $"Stalls in {Figures.Count(timing.Shots, "shot")}, in ns:");
        var rows =
            timing.Stalls.Select(stall => new[] { stall.Bit, $"{stall.PlannedNs}", $"{stall.MeasuredNs}", $"{stall.SpreadNs}" });
        terminal.Table(timing.Stalls.IsEmpty ? [] : rows.Prepend(["after", "planned", "measured", "spread"]), "  ");
        if (timing.UnexplainedNs > 0)
        {
            terminal.Line($"Between pauses, pulses moved by up to {timing.UnexplainedNs} ns. Check your gate's hook.");
        }

        if (timing.Stalls.Any(stall => stall.SpreadNs > 0))
        {
            terminal.Line("A stall varies from shot to shot. Raising lab.qua.feedback_latency_ns may hide it inside the wait.");
        }

        if (errors is var (pulse, total))
        {
            terminal.Line(
                FormattableString.Invariant($"As it played, the pulse error is {pulse:G3} and the total error {total:G3}."));
        }

        terminal.Verdict(timing.IsAsScheduled ? "ON TIME: the run kept to the schedule." : "NOT ON TIME.", timing.IsAsScheduled);
        if (written is not null || !timing.IsAsScheduled)
        {
            terminal.Line(written is null
                ? "Write the stalls into a target with --out, and compile for that."
                : $"Wrote {written}. Compile for it, and take time stamps again.");
        }
    }
}
