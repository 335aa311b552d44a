using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

internal static class ReportJson
{
    public const string Format = "qcst-summary";

    public static JObject From(Report report)
    {
        var program = report.Program;
        var json = JsonFile.Header(Format);
        json["release"] = report.Release?.ToString();
        json["verified"] = report.Verified;
        json["failed_stage"] = report.FailedStage;
        json["protocol"] = report.IsBare ? null : ProgramFile.NameOf(program.Protocol);
        json["target"] = report.Target;
        json["construction"] = program.Construction is { } construction ? ProgramFile.NameOf(construction) : null;
        json["bits"] = program.Bits;
        json["spacing"] = program.Spacing;
        json["levels"] = program.Levels;
        json["synthesis"] = program.Synthesis is { } method ? ProgramFile.NameOf(method) : null;
        json["window"] = program.Window?.Name();
        json["prepare_layers"] = program.PrepareLayers;
        json["qubits"] = report.Qubits;
        json["layout"] = Layouts.ToJson(report.Layout);
        json["measurements"] = report.Measurements;
        json["duration_ns"] = report.DurationNs;
        json["error"] = report.IsBare ? null : new JObject
        {
            ["discretisation"] = report.DiscretisationError,
            ["pulse"] = report.PulseError,
            ["total"] = report.TotalError,
        };
        json["bounds"] = report.Bounds?.ToJson();
        json["fidelity"] = report.Fidelity;
        json["tolerance"] = report.IsBare ? null : program.Tolerance;
        json["pulse_tolerance"] = report.IsBare ? null : program.PulseTolerance;
        json["edge_weight"] = report.EdgeWeight;
        json["stages"] = new JArray(report.Stages.Select(stage =>
            new JObject { ["name"] = stage.Name, ["size"] = stage.Size, ["error"] = stage.Error, ["fault"] = stage.Fault }));
        json["noise"] = report.Noise is not { } noise ? null : new JObject
        {
            ["shots"] = noise.Shots,
            ["total"] = From(noise.Total),
            ["causes"] = new JObject(noise.Causes.Select(cause => new JProperty(cause.Cause, From(cause.Error)))),
        };
        json["sensitivity"] = report.Sensitivity?.ToJson();
        json["scan"] = report.Scan?.ToJson();
        json["notes"] = new JArray(report.Notes);
        return json;
    }

    public static JObject From(Sampled figure) => new() { ["value"] = figure.Value, ["uncertainty"] = figure.Uncertainty };
}
