namespace Qcst.Formats;

/// <summary>The Q1ASM of one sequencer, and how many instructions it holds.</summary>
internal sealed record Q1Program(string Text, int Instructions);

/// <summary>
/// Writes the loop of one sequencer's Q1ASM. R0 counts the shots left, R1 is the bin, and in a scan R63 is the shot's position
/// in its round. A setting is chosen while the wait that opens the shot is still playing.
/// </summary>
/// <param name="plan">The export.</param>
/// <param name="line">The line that the sequencer serves.</param>
/// <param name="batch">The shots of one start of the sequencers.</param>
internal sealed class Q1Writer(ExportPlan plan, LabLine line, long batch)
{
    public const int LongestWaitNs = 65_532;
    public const int PositionRegister = 63;

    /// <summary>The time between shots that the loop itself may need, beside the random bits' arithmetic.</summary>
    private const int LoopOverheadNs = 200;

    /// <summary>The longest that a scan's jumps can take.</summary>
    private const int ChoiceOverheadNs = 600;

    private const int ClearNs = 8;

    /// <param name="addresses">The trigger address of each bit that is fed forward.</param>
    /// <param name="timed">Writes the timed part of a setting's shot.</param>
    public Q1Program Program(IReadOnlyDictionary<string, int> addresses, Func<Q1Shot, List<string>> timed)
    {
        var shots = plan.Shots.Zip(plan.LanesOf(line), (shot, lane) => new Q1Shot(plan, shot, lane, addresses)).ToList();
        var bodies = shots.ConvertAll(shot => timed(shot));
        bool draws = shots.Exists(shot => shot.Dither.IsUsed);
        long busy = shots.Max(shot => shot.Dither.LongestNs) + LoopOverheadNs + (plan.IsScan ? ChoiceOverheadNs : 0);
        if (busy > plan.Lab.Rest)
        {
            throw plan.Limits.Refusal(
                $"{shots[0].Lane.Label} needs up to {busy} ns between shots for its arithmetic", "Raise lab.shot_wait_us.");
        }

        // The counters are cleared late in the wait, after any trigger from the last shot has arrived.
        bool retunes = shots.DistinctBy(shot => shot.Lane.OscillatorHz).Count() > 1;
        string[] lines =
        [
            .. plan.Heading.Select(text => $"# {text}"),
            $"move {batch},R0", "move 0,R1",
            .. If(plan.IsScan, $"move 0,R{PositionRegister}"),
            .. If(draws, $"move {plan.Lab.Seed},R2"),
            "set_latch_en 1,4", "wait_sync 4",
            "shot:",
            .. plan.WaitParts(plan.Lab.Rest - ClearNs, LongestWaitNs).Select(part => $"wait {part}"),
            "# hook reset",
            $"latch_rst {ClearNs}",
            .. draws ? Q1Dither.Generator : [],
            .. plan.IsScan ? Settings(Setting) : Setting(0),
            "add R1,1,R1", "loop R0,@shot", "stop",
        ];
        return new Q1Program(
            string.Concat(lines.Select(text => IsInstruction(text) ? $"    {text}\n" : $"{text}\n")), lines.Count(IsInstruction));

        // The oscillator is set in quarters of a hertz.
        List<string> Setting(int index) =>
        [
            .. shots[index].Dither.Sums($"term{index}x"),
            .. If(retunes, FormattableString.Invariant($"set_freq {(long)(4 * shots[index].Lane.OscillatorHz)}")),
            "reset_ph",
            .. bodies[index],
        ];
    }

    private static bool IsInstruction(string text) => !text.EndsWith(':') && !text.StartsWith('#');

    private static string[] If(bool wanted, string instruction) => wanted ? [instruction] : [];

    private List<string> Settings(Func<int, List<string>> setting)
    {
        string position = $"R{PositionRegister}";
        return
        [
            .. SettingTree.Of(
                plan.Shots,
                index => [$"# setting {index}", .. setting(index), "jmp @played"],
                (bound, below, above) => [$"jlt {position},{bound},@below{bound}", .. above, $"below{bound}:", .. below]),
            "played:",
            $"add {position},1,{position}", "nop", $"jlt {position},{plan.Scan.ShotsPerRound},@counted", $"move 0,{position}",
            "counted:",
        ];
    }
}
