// Reads a file of every format through the installed library, which must bring all that it needs. .ci/package-test builds
// this outside the checkout, and gives it the checkout's path.
using System.Numerics;
using System.Reflection;
using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;
using Qcst.Hardware;

string Shipped(string path) => Path.Combine(args[0], path);
string ShotSample(string name) => Shipped($"tests/Qcst.Formats.Tests/Shots/Files/{name}");
string scratch = Directory.CreateDirectory("scratch").FullName;

foreach (string layer in Directory.GetFiles(AppContext.BaseDirectory, "Qcst.*.dll"))
{
    Array.ForEach(Assembly.LoadFrom(layer).GetReferencedAssemblies(), needed => Assembly.Load(needed));
}

// Shots. The values are those that make.py wrote.
foreach (string name in new[] { "alpha.npy", "alpha.h5" })
{
    Expect(name, ShotFile.Read(ShotSample(name)).Columns[1].SequenceEqual([-1.25, 0.125, 2]));
}

foreach (string name in new[] { "histogram.npz", "histogram.h5" })
{
    Expect(name, ShotFile.Read(ShotSample(name)).Counts?.Sum() == 16);
}

foreach (string name in new[] { "bits-qua.npz", "bits.h5" })
{
    Expect($"{name}, compressed", ShotFile.Read(ShotSample(name)).Columns.Sum(column => column.Sum()) == 8);
}

const string Acquisitions = """{"m": {"acquisition": {"bins": {"threshold": [1, 0, 1], "avg_cnt": [1, 1, 1]}}}}""";
Expect("Qblox acquisitions", ShotFile.Read(Save("bins.json", Acquisitions)).Columns[0].SequenceEqual([1, 0, 1]));
string rows = string.Concat(Enumerable.Repeat("0.5,-1\n-0.25,0.5\n0,0.25\n", 20));
var shots = ShotFile.Read(Save("shots.csv", "re,im\n" + rows));
Expect("CSV", shots.Columns[1].Sum() == -5);
Expect("a fit", Tomography.Fit(shots, new TomographyOptions { Pure = true, Levels = 6 }).State.Levels == 6);

// Programs, states and devices.
var program = ProgramFile.Load(Shipped("examples/quadrature.json"));
var target = TargetFile.Load(Shipped("examples/lab-target.json"));
var state = StateFile.Load(Save("state.json", """{"coherent": [0.5, -1]}"""));
Expect("a state", state.Components[0].State.Offsets[0] == new Complex(0.5, -1));
Expect("OpenQASM", ProgramSource.Load(Shipped("examples/sum.qasm"))[0].Circuit?.Modes.Length == 2);

// A folder holds a schedule, Q# and the three exports, and verifying reads them all back.
var released = CompiledFolder.Load(Shipped("tests/samples/v1/quadrature"));
var report = released.Verify();
Expect("a compiled folder", report.Verified);
Expect("raw bits", ShotFile.Read(Shipped("tests/samples/v1/raw-shots.csv"), released.Schedule).Rows == 40);
Expect("the report page", Drawings.ReportPage(released, report).Contains("<svg", StringComparison.Ordinal));

var sweep = Sweep.Start(Path.Combine(scratch, "sweep"), program, target, new SweepOptions { Emit = ["qua"] });
Sweep.Open(sweep.Folder).Run();
Expect("a sweep", sweep.Merge().Column("status").SequenceEqual(["verified"]));
Console.WriteLine("The installed library reads every format.");

string Save(string name, string text)
{
    File.WriteAllText(Path.Combine(scratch, name), text);
    return Path.Combine(scratch, name);
}

static void Expect(string what, bool isRight)
{
    if (!isRight)
    {
        throw new InvalidDataException($"The installed library gets this wrong: {what}.");
    }
}
