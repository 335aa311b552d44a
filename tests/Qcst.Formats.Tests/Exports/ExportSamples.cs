using Newtonsoft.Json.Linq;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats.Tests;

/// <summary>Targets and hand-written schedules for the export tests.</summary>
internal static class ExportSamples
{
    public const string Cavity = "cavity.drive";
    public const string Transmon = "q0.drive";

    public static Target Wired { get; } = WiredWith(_ => { });

    public static Target Unwired { get; } = Wired with { Lab = null };

    /// <summary>The worked example, after a change to its JSON.</summary>
    public static Target WiredWith(Action<JToken> change)
    {
        var root = JsonFile.Read(Repository.PathOf("examples/lab-target.json"));
        change(root.Token);
        return TargetFile.Read(root);
    }

    /// <summary>A complex pulse with no symmetry, so that a conjugate or a reversal shows.</summary>
    public static ImmutableArray<Complex> Bump(int length, double peak) =>
        [.. Enumerable.Range(0, length).Select(n => (n + 0.5) / length)
            .Select(x => Complex.FromPolarCoordinates(peak * Math.Sin(Math.PI * x), 0.3 + (1.1 * x * x)))];

    public static Schedule Of(
        long duration,
        IEnumerable<Instruction> instructions,
        params (string Name, ImmutableArray<Complex> Samples)[] waveforms) =>
        new(
            "test",
            duration,
            waveforms.ToImmutableSortedDictionary(wave => wave.Name, wave => wave.Samples),
            [.. instructions.OrderBy(step => step.Time)]);

    /// <summary>Rounds that use every kind of instruction. Each round's phase reads every earlier bit, and a table.</summary>
    public static Schedule Rounds(int rounds, int tableBits = 2, Func<string, string>? rename = null)
    {
        const int Period = 2600;
        rename ??= name => name;
        string[] random = [rename("d0"), rename("d1")];
        string[] measured = [.. Enumerable.Range(0, rounds).Select(k => rename($"m{k}"))];
        var steps = new List<Instruction>
        {
            new Slot(0, rename("gate"), ["cavity"], 40),
            new Play(0, Transmon, "flip", 0.5, 0, random[1]),
        };
        for (int k = 0; k < rounds; k++)
        {
            long t = 100 + (k * Period);
            string[] known = [.. random, .. measured[..k]];
            steps.AddRange(
            [
                new Play(t, Transmon, "flip", 0.5, 0.4 * k),
                new ShiftPhase(
                    t + 24,
                    Cavity,
                    new Formula(0.3) { Linear = [.. measured[..k].TakeLast(1).Select(bit => new Term(bit, -0.13))] }),
                new Play(t + 24, Cavity, "echo", -1 + (0.05 * k), 1 + k),
                new ShiftPhase(t + 200, Cavity, new Formula(-0.7)),
                new ShiftPhase(t + 800, Transmon, new Formula(0.1 * k)
                {
                    Linear = [.. known.Select((bit, j) => new Term(bit, -Math.PI / (1 + j + k)))],
                    Table = Table([.. known.TakeLast(tableBits).Reverse()]),
                }),
                new Play(t + 800, Transmon, "flip", 0.5),
                new Measure(t + 824, "q0", measured[k]),
                new Play(t + 2000, Transmon, "flip", 1, 0, measured[k]),
            ]);
        }

        var bump = Bump(44, 0.05);
        ImmutableArray<Complex> echo = [.. bump, .. new Complex[600], .. bump.Select(sample => sample * new Complex(-0.9, 0.2))];
        return Of(rounds * Period, steps, ("flip", Bump(24, 1)), ("echo", echo)) with
        {
            RandomBits = [.. random],
            DetuningsHz =
                new Dictionary<string, double> { [Cavity] = -16_400.37, [Transmon] = 1.7e6 }.ToImmutableSortedDictionary(),
        };

        static LookupTable Table(ImmutableArray<string> bits) =>
            new(bits, [.. Enumerable.Range(0, 1 << bits.Length).Select(index => 4 * Math.Sin((index * index) + 1))]);
    }

    public static string? Check(this IReadOnlyDictionary<string, string> files, string stack, Schedule schedule, Target target) =>
        files.Check(stack, Exporters.Alone(schedule), target);

    public static string? Check(this IReadOnlyDictionary<string, string> files, string stack, Scan scan, Target target) =>
        Exporters.Check(StackNames.Parse(stack), files.Text, scan, target);

    public static string Text(this IReadOnlyDictionary<string, string> files, string path) =>
        files.GetValueOrDefault(path) ?? throw new QcstException("there is no such file", "Export again.") { File = path };

    public static Export Exported(string stack, Schedule schedule, Target target) =>
        Exporters.Export(StackNames.Parse(stack), schedule, target);

    /// <summary>Exports, and asserts that the files read back as the schedule.</summary>
    public static Export Verified(string stack, Schedule schedule, Target target) =>
        Verified(stack, Exporters.Alone(schedule), target);

    public static Export Verified(string stack, Scan scan, Target target)
    {
        var export = Exporters.Export(StackNames.Parse(stack), scan, target);
        Assert.Null(export.Files.Check(stack, scan, target));
        return export;
    }

    public static string Refusal(string stack, Schedule schedule, Target target) =>
        Assert.Throws<QcstException>(() => Exported(stack, schedule, target)).Message;
}
