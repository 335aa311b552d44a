using Qcst.Analysis;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware.Tests;

public sealed class ScanTests : IDisposable
{
    private static readonly QcstProgram Quadratures = new(Protocol.Quadrature)
    {
        Input = TestStates.Skew,
        Bits = 3,
        Spacing = 0.7,
        Window = Window.Uniform,
        Tolerance = 0.3,
        Scan = [new ScanAxis("angle", [0.3, 1.3, 2.4])],
    };

    private static readonly Lazy<Compilation> Compiled = new(
        () => Toolchain.Compile(Quadratures with { Emit = ["qua"] }, ScanTargets.Weak));

    private readonly ScratchFolder scratch = new();

    private static ScanFolder Scan => Compiled.Value.Scan!;

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AScanIsOneFolderWithOneExportThatVerifiesFromDisk()
    {
        Compiled.Value.WriteTo(scratch.Root);
        var report = Toolchain.Verify(scratch.Root);
        Assert.True(report.Verified, report.Verdict);
        Assert.Equal(report.Scan!.Settings.Max(setting => setting.Report!.TotalError), report.TotalError);
        Assert.Equal(Compiled.Value.Report.TotalError, report.TotalError, 1e-9);
        Assert.Equal([scratch.PathOf("qua")], Directory.GetDirectories(scratch.Root, "qua", SearchOption.AllDirectories));
        Assert.Equal(1.3, CompiledFolder.Load(scratch.PathOf("settings/001")).Program.Angle);
    }

    [Theory]
    [InlineData("scan.json", "[1.3]", "[1.9]", "registers")]
    [InlineData("scan.json", "\"repeats\": 1", "\"repeats\": 2", "qua")]
    [InlineData("program.json", "1.3, 2.4]", "1.3]", "scan")]
    [InlineData("target.json", "-32800", "-42800", "schedule")]
    public void AnEditedFileFailsAtItsStage(string file, string before, string after, string stage)
    {
        Compiled.Value.WriteTo(scratch.Root);
        scratch.Write(file, File.ReadAllText(scratch.PathOf(file)).Replace(before, after));
        Assert.Equal(stage, Toolchain.Verify(scratch.Root).FailedStage);
    }

    [Fact]
    public void SettingsThatHaveChangedPlacesFail()
    {
        Compiled.Value.WriteTo(scratch.Root);
        File.Copy(scratch.PathOf("settings/000/schedule.json"), scratch.PathOf("settings/002/schedule.json"), overwrite: true);
        Assert.Contains("setting 2 (angle = 2.4)", Toolchain.Verify(scratch.Root).Verdict);
    }

    [Fact]
    public void APlainCompilationOverAScanIsNoLongerAScan()
    {
        Compiled.Value.WriteTo(scratch.Root);
        Toolchain.Compile(Quadratures with { Scan = [] }, ScanTargets.Weak).WriteTo(scratch.Root);
        Assert.Null(Toolchain.Verify(scratch.Root).Scan);
    }

    [Fact]
    public void QuadratureTomographyIsOneCompileOneRunAndOneFit()
    {
        var emulator = Emulator.ForScan(Scan);
        var shots = ShotTable.From(emulator.Outputs, emulator.Shots(9001, seed: 3));
        Assert.Equal([0.3, 1.3, 2.4, 0.3, 1.3], shots.Columns[0].Take(5));
        var fit = Tomography.Fit(shots, new() { Povm = emulator.Povm(3), Settings = emulator.SettingColumns, Levels = 3 });
        Assert.InRange(fit.State.Fidelity(TestStates.Skew), 0.97, 1);
    }

    [Fact]
    public void ATurnedMeasurementIsTheSettingsOwn()
    {
        var program = new QcstProgram(Protocol.Wigner) { MaxFock = 2, Points = [0.8, 0.8 * Phasor.Of(2.1), 0.5] };
        var ring = Toolchain.Compile(program, ScanTargets.Weak).Scan!;
        double? TurnTo(int setting) =>
            TurnedSchedules.Between(ring.Settings[0].Schedule, ring.Settings[setting].Schedule, ring.Target);
        Assert.Equal(2.1, TurnTo(1)!.Value, 1e-9);
        Assert.Null(TurnTo(2));
        var turned = Emulator.ForScan(ring).Povm(3).Elements.Where(element => element.Values[0] < 0).ToList();
        var own = Emulator.ForFolder(ring.Settings[1]).Povm(3).Elements;
        Assert.Equal(own.Length, turned.Count);
        Assert.All(own.SelectMany(element => element.Matrix).Zip(turned.SelectMany(element => element.Matrix)), pair =>
            Near.Equal(pair.First / 3, pair.Second, 1e-7));
    }

    [Theory]
    [InlineData("angle")]
    [InlineData("setting")]
    public void RawBitsAreSortedAndDecodedWhateverNamesTheSetting(string column)
    {
        var emulator = Emulator.ForScan(Scan);
        var shots = emulator.Shots(30, seed: 1).ToList();
        using (var writer = File.CreateText(scratch.PathOf("raw.csv")))
        {
            // The angles are a little off, as a file that rounds them has them.
            ShotFile.WriteCsv(writer, [column, .. emulator.Bits], shots.Select((shot, k) => shot with
            {
                Values = [column == "angle" ? shot.Values[0] + 3e-4 : k % 3, .. shot.Bits.Select(bit => bit ? 1.0 : 0)],
            }));
        }

        var second = Scan.ReadShots(scratch.PathOf("raw.csv"))[1];
        Assert.Equal(shots.Where((_, k) => k % 3 == 1).Select(shot => shot.Values[1]), second.Columns[0]);
        Assert.Equal([0.3, 1.3, 2.4], Scan.ReadTable(scratch.PathOf("raw.csv")).Table.Columns[0].Distinct());
    }

    [Theory]
    [InlineData("angle,x\n0.3,0\n0.5,0\n", "no setting with angle = 0.5")]
    [InlineData("setting,x\n3,0\n", "no setting with setting = 3")]
    [InlineData("angle,setting,x\n0.3,1,0\n", "another scan")]
    [InlineData("x\n0\n1\n", "do not say which setting")]
    [InlineData("angle,odd\n0.3,1\n", "another scan")]
    public void ShotsOfAnotherScanAreRefused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<QcstException>(() => Scan.ReadShots(scratch.Write("shots.csv", text))).Cause);

    [Fact]
    public void AScannedWaitShowsTheQubitsDecay()
    {
        var builder = new CircuitBuilder();
        var qubit = builder.AddQubit("q");
        builder.X(qubit).Wait(1, [qubit], []).Measure(qubit, "b");
        var program = QcstProgram.Of(builder.Build()) with { Scan = [new ScanAxis("wait", [0, 10_000, 40_000])] };
        var decaying = ScanTargets.Weak.Qubits[0] with { Coherence = new(20, null, 0), Readout = new Readout(700) };
        var emulator = Emulator.For(program, ScanTargets.Weak with { Qubits = [decaying] }, Level.Pulse, noise: true);
        Assert.All(emulator.Shots(60_000, seed: 2).GroupBy(shot => shot.Values[0]), setting =>
            Assert.Equal(Math.Exp(-setting.Key / 20_000), setting.Average(shot => shot.Values[1]), 0.012));
    }

    [Fact]
    public void APlanPlaysItsOwnCountsAndItsSettingsMayDifferInBits()
    {
        static Schedule Reading(params string[] bits) => new(
            "any",
            2000,
            ImmutableSortedDictionary<string, ImmutableArray<Complex>>.Empty,
            [.. bits.Select((bit, k) => new Measure(1000 * k, "q0", bit))]);
        var plan = new Scan(["kind"], [new([7], Reading("a"), 2), new([9], Reading("a", "b"), 1)]) { Rounds = 2 };
        ScanFiles.Of(plan, ScanTargets.Weak, emit: []).WriteTo(scratch.Root);
        Assert.True(Toolchain.Verify(scratch.Root) is { Verified: true, IsBare: true });

        var misreading = ScanTargets.Weak.Qubits[0] with { Coherence = default, Readout = new Readout(700, Error0: 1) };
        var run = Experiments.Load(
            scratch.Root, new RunOptions { Noise = true, Device = ScanTargets.Weak with { Qubits = [misreading] } });
        var rows = run.Shots(run.PlannedShots!.Value, seed: 1).ToList();
        Assert.Equal(["kind", "a", "b"], run.Columns().AsEnumerable());
        Assert.Equal("710 710 911 710 710 911", string.Join(' ', rows.Select(row => string.Concat(row.Values))));
        Assert.Equal([(1, 4), (2, 2)], ScanFolder.Load(scratch.Root).BySetting(ShotTable.From(run.Columns(), rows))
            .Select(table => (table.Names.Length, table.Rows)));
    }

    [Theory]
    [InlineData("angel", 1, "Did you mean 'angle'")]
    [InlineData("angle", 0, "a value twice")]
    [InlineData("angle", 1e7, "at angle = 1E+07")]
    public void ABadScanIsRefused(string key, double second, string words)
    {
        var program = Quadratures with { Scan = [new ScanAxis(key, [0, second])] };
        Assert.Contains(words, Assert.Throws<QcstException>(() => Toolchain.Compile(program, ScanTargets.Weak)).Message);
    }
}
