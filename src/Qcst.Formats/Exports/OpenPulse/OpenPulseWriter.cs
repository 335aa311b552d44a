using Qcst.Circuits;
using static Qcst.Formats.ExportText;

namespace Qcst.Formats;

/// <summary>
/// Writes OpenQASM 3 with OpenPulse. Each line has a physical qubit number of its own, so that the lines run side by side, and
/// everything that touches a frame is a defcal, the one place where the specification allows every frame instruction.
/// </summary>
internal sealed class OpenPulseWriter(ExportPlan plan)
{
    public const string Path = "openpulse/program.qasm";

    /// <summary>No vendor defines this function, so a program that calls it cannot be linked.</summary>
    public const string Guard = "placeholder_figures_must_be_replaced";

    private readonly List<string> tables = [];
    private readonly Dictionary<Lane, LaneCursor> cursors =
        plan.Lanes.ToDictionary(lane => lane, _ => new LaneCursor(-plan.Lab.Lead));

    public static Dictionary<string, string> Write(ExportPlan plan) => new() { [Path] = new OpenPulseWriter(plan).Text() };

    private static string Imaginary(Complex value) =>
        $"{Number(Sample(value.Real))}{(Sample(value.Imaginary) < 0 ? '-' : '+')}{Number(Math.Abs(Sample(value.Imaginary)))}im";

    private static string Radians(double turns) => Number(Math.Tau * turns);

    private static IEnumerable<(string Name, string Port)> Frames(Lane lane) => lane.Line.Readout is { } readout
        ? [($"{lane.Line.Id}_frame", lane.Line.Wiring.Unit), ($"{lane.Line.Id}_capture", readout.Receivers[0].Unit)]
        : [($"{lane.Line.Id}_frame", lane.Line.Wiring.Unit)];

    private string Text()
    {
        var shot = Shot().ToList();
        plan.CheckInstructions("a shot", shot.Count);
        string[] lines =
        [
            .. plan.Heading.Select(line => $"// {line}"),
            $"// Every port must have dt = {Number(plan.Lab.SampleNs)} ns.",
            "OPENQASM 3.0;",
            "defcalgrammar \"openpulse\";",
            "",
            "cal {", .. Declarations().Select(line => $"    {line}"), "}",
            .. plan.Lanes.SelectMany(Calibrations),
            "",
            .. plan.Schedule.RandomBits.Take(1).Select(_ => "extern random_bit() -> bit;"),
            .. plan.BitIds.Select(
                bit => $"output bit[{plan.Lab.Shots}] {bit.Value};{(bit.Key == bit.Value ? "" : $" // {Comment(bit.Key)}")}"),
            .. tables,
            .. plan.Placeholders.Take(1).SelectMany(_ => new[] { $"extern {Guard}();", $"{Guard}();" }),
            "",
            $"for int shot in [0:{plan.Lab.Shots - 1}] {{", .. shot.Select(line => $"    {line}"), "}",
        ];
        return string.Join('\n', lines) + '\n';
    }

    private IEnumerable<string> Declarations()
    {
        foreach (string port in plan.Lanes.SelectMany(Frames).Select(frame => frame.Port).Distinct())
        {
            yield return plan.BitIds.ContainsValue(port)
                ? throw plan.Limits.Refusal($"{Quoted.Text(port)} names both a port and a bit", "Rename the port.")
                : $"extern port {port};";
        }

        yield return "extern constant(complex[float[64]], duration) -> waveform;";
        yield return "extern capture_v1(frame, waveform) -> complex[float[64]];";
        foreach (var lane in plan.Lanes)
        {
            foreach (var (name, port) in Frames(lane))
            {
                yield return $"frame {name} = newframe({port}, {Number(lane.OscillatorHz)}, 0.0);";
            }

            foreach (var (index, shape) in lane.Shapes.Index())
            {
                yield return $"waveform {lane.Line.Id}_wave{index} = {{{string.Join(", ", shape.Select(Imaginary))}}};";
            }
        }
    }

    private IEnumerable<string> Calibrations(Lane lane)
    {
        string qubit = Qubit(lane), id = lane.Line.Id, frames = string.Join(", ", Frames(lane).Select(frame => frame.Name));
        yield return "";
        yield return $"// {qubit} stands for {Comment(lane.Line.Key)}.";
        string resets = string.Join(' ', Frames(lane).Select(frame => $"set_phase({frame.Name}, 0.0);"));
        yield return $"defcal restart {qubit} {{ {resets} }}";
        yield return $"defcal idle(duration length) {qubit} {{ delay[length] {frames}; }}";
        if (lane.Line.Readout is not { } readout)
        {
            yield return $"defcal turn(angle phase) {qubit} {{ shift_phase({id}_frame, phase); }}";
            for (int k = 0; k < lane.Shapes.Length; k++)
            {
                yield return $"defcal pulse_{k}(float gain) {qubit} {{ play({id}_frame, scale({id}_wave{k}, gain)); }}";
            }

            yield break;
        }

        var receiver = readout.Receivers[0];
        string threshold = Number(receiver.Threshold);
        string weight = Imaginary(Complex.FromPolarCoordinates(1, double.DegreesToRadians(receiver.RotationDegrees)));
        yield return $$"""
            defcal measure {{qubit}} -> bit {
                play({{id}}_frame, constant({{Number(lane.Line.Scale)}}, {{readout.Pulse}}dt));
                delay[{{readout.Flight}}dt] {{id}}_frame;
                delay[{{readout.Flight}}dt] {{id}}_capture;
                return real(capture_v1({{id}}_capture, constant({{weight}}, {{readout.Pulse}}dt))) > {{threshold}};
            }
            """;
    }

    private IEnumerable<string> Shot() =>
    [
        .. plan.Schedule.RandomBits.Select(bit => $"{Bit(bit)} = random_bit();"),
        .. plan.Lanes.Select(lane => $"idle({plan.Lab.Rest}dt) {Qubit(lane)}; restart {Qubit(lane)};"),
        .. plan.Timeline.SelectMany(entry => Statements(entry.Lane, entry.Step)),
        .. plan.Lanes.SelectMany(lane => IdleUntil(lane, plan.End)),
    ];

    private List<string> Statements(Lane lane, LaneStep step)
    {
        string qubit = Qubit(lane);
        List<string> lines = [.. IdleUntil(lane, step.Time)];
        lines.AddRange(step switch
        {
            ToneStep { Condition: null } tone => [.. TurnTo(lane, tone.Turns), Pulse(tone)],
            ToneStep tone =>
                [.. TurnTo(lane, tone.Turns), $"{If(tone.Condition, Pulse(tone))} else {{ idle({tone.Length}dt) {qubit}; }}"],
            GapStep gap => [.. TurnTo(lane, gap.Turns), $"// On {qubit}, {gap.Note}.", .. IdleUntil(lane, gap.End)],
            FeedStep feed =>
            [
                .. feed.Phase.Linear.Select(term => If(term.Variable, $"turn({Radians(term.Coefficient)}) {qubit};")),
                .. feed.Phase.Tables.Select(table => $"turn({Lookup(table)}) {qubit};"),
            ],
            _ => [$"{Bit(((ReadStep)step).Bit)} = measure {qubit};"],
        });
        cursors[lane].AdvanceTo(step.End);
        return lines;

        string Pulse(ToneStep tone) => $"pulse_{tone.Shape}({Number(tone.Gain)}) {qubit};";
    }

    private string[] IdleUntil(Lane lane, long time) =>
        cursors[lane].AdvanceTo(time) is > 0 and var wait ? [$"idle({wait}dt) {Qubit(lane)};"] : [];

    private string[] TurnTo(Lane lane, double turns) =>
        cursors[lane].TurnTo(turns) is { } change ? [$"turn({Radians(change)}) {Qubit(lane)};"] : [];

    private string Lookup(LookupTable table)
    {
        string name = $"table_{tables.Count}";
        tables.Add($"array[float[64], {table.Values.Length}] {name} = {{{string.Join(", ", table.Values.Select(Radians))}}};");
        return $"{name}[{string.Join(" + ", table.Bits.Select((bit, k) => $"{1 << k} * int({Bit(bit)} == 1)"))}]";
    }

    private string If(string bit, string statement) => $"if ({Bit(bit)} == 1) {{ {statement} }}";

    private string Bit(string name) => $"{plan.BitIds[name]}[shot]";

    private string Qubit(Lane lane) => $"${plan.Lanes.IndexOf(lane)}";
}
