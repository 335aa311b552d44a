using Qcst.Circuits;
using Qcst.Devices;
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

    private readonly OpenPulseCode code = new(plan);

    public static Dictionary<string, string> Write(ExportPlan plan) =>
        new() { [Path] = new OpenPulseWriter(plan).Text(), [OpenPulseHooks.Path] = OpenPulseHooks.Template(plan) };

    private static string Imaginary(Complex value) =>
        $"{Number(Sample(value.Real))}{(Sample(value.Imaginary) < 0 ? '-' : '+')}{Number(Math.Abs(Sample(value.Imaginary)))}im";

    private static IEnumerable<(string Name, string Port)> Frames(LabLine line) => line.Readout is { } readout
        ? [($"{line.Id}_frame", line.Wiring.Unit), ($"{line.Id}_capture", readout.Receivers[0].Unit)]
        : [($"{line.Id}_frame", line.Wiring.Unit)];

    private static IEnumerable<string> Indented(IEnumerable<string> lines) => lines.Select(line => $"    {line}");

    private string Text()
    {
        plan.CheckShapeMemory();
        var shot = plan.IsScan ? Settings() : new OpenPulseShot(plan, plan.Shots[0], code).Statements();
        plan.CheckInstructions("a shot", shot.Count);
        string[] ownNames = [.. plan.Lines.SelectMany(code.Idles).Select(OpenPulseCode.IdleName), "tune", "position", "setting"];
        if (plan.BitIds.Values.Intersect(plan.IsScan ? ownNames : ownNames[..^3]).FirstOrDefault() is { } taken)
        {
            throw plan.Limits.Refusal($"the program needs the name {Quoted.Text(taken)} for itself", "Rename that bit.");
        }

        string[] lines =
        [
            .. plan.Heading.Select(line => $"// {line}"),
            $"// Every port must have dt = {Number(plan.Lab.SampleNs)} ns.",
            "OPENQASM 3.0;",
            "defcalgrammar \"openpulse\";",
            "",
            "cal {", .. Indented(Declarations()), "}",
            .. plan.Lines.SelectMany(Calibrations),
            "",
            $"include \"{OpenPulseHooks.File}\";",
            .. plan.Shots.SelectMany(each => each.Schedule.RandomBits).Take(1).Select(_ => "extern random_bit() -> bit;"),
            .. plan.Scan.Columns.Take(1).Select(_ => $"output array[int[32], {plan.Count}] {Scan.IndexColumn};"),
            .. plan.BitIds.Select(
                bit => $"output bit[{plan.Count}] {bit.Value};{(bit.Key == bit.Value ? "" : $" // {Comment(bit.Key)}")}"),
            .. code.Tables,
            .. plan.Placeholders.Take(1).SelectMany(_ => new[] { $"extern {Guard}();", $"{Guard}();" }),
            "",
            $"for int shot in [0:{plan.Count - 1}] {{", .. Indented(shot), "}",
        ];
        return string.Join('\n', lines) + '\n';
    }

    private List<string> Settings() =>
    [
        $"int position = shot % {plan.Scan.ShotsPerRound};",
        .. SettingTree.Of(
            plan.Shots,
            index => [$"{Scan.IndexColumn}[shot] = {index};", .. new OpenPulseShot(plan, plan.Shots[index], code).Statements()],
            (bound, below, above) => [$"if (position < {bound}) {{", .. Indented(below), "} else {", .. Indented(above), "}"]),
    ];

    private IEnumerable<string> Declarations()
    {
        foreach (string port in plan.Lines.SelectMany(Frames).Select(frame => frame.Port).Distinct())
        {
            yield return plan.BitIds.ContainsValue(port)
                ? throw plan.Limits.Refusal($"{Quoted.Text(port)} names both a port and a bit", "Rename the port.")
                : $"extern port {port};";
        }

        yield return "extern constant(complex[float[64]], duration) -> waveform;";
        yield return "extern capture_v1(frame, waveform) -> complex[float[64]];";
        foreach (var line in plan.Lines)
        {
            foreach (var (name, port) in Frames(line))
            {
                yield return $"frame {name} = newframe({port}, {Number(plan.LanesOf(line).First().OscillatorHz)}, 0.0);";
            }

            foreach (var (index, shape) in plan.Library(line).Shapes.Index())
            {
                yield return $"waveform {line.Id}_wave{index} = {{{string.Join(", ", shape.Select(Imaginary))}}};";
            }
        }
    }

    private IEnumerable<string> Calibrations(LabLine line)
    {
        string qubit = code.Qubit(line), id = line.Id, frames = string.Join(", ", Frames(line).Select(frame => frame.Name));
        yield return "";
        yield return $"// {qubit} stands for {Comment(line.Key)}.";
        string resets = string.Join(' ', Frames(line).Select(frame => $"set_phase({frame.Name}, 0.0);"));
        yield return $"defcal restart {qubit} {{ {resets} }}";

        // A defcal has one duration whatever its parameters, so each length of wait has its own.
        foreach (long length in code.Idles(line))
        {
            yield return $"defcal {OpenPulseCode.IdleName(length)} {qubit} {{ delay[{length}dt] {frames}; }}";
        }

        if (code.IsRetuned(line))
        {
            yield return $"defcal tune(float hertz) {qubit} {{ set_frequency({id}_frame, hertz); }}";
        }

        if (line.Readout is not { } readout)
        {
            yield return $"defcal turn(angle phase) {qubit} {{ shift_phase({id}_frame, phase); }}";
            for (int k = 0; k < plan.Library(line).Shapes.Length; k++)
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
                play({{id}}_frame, constant({{Number(line.Scale)}}, {{readout.Pulse}}dt));
                delay[{{readout.Flight}}dt] {{id}}_frame;
                delay[{{readout.Flight}}dt] {{id}}_capture;
                return real(capture_v1({{id}}_capture, constant({{weight}}, {{readout.Pulse}}dt))) > {{threshold}};
            }
            """;
    }
}
