using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>The text of what the compiler made.</summary>
/// <param name="Texts">
/// Each file by its path inside the folder. The summary holds only the claims that are to be verified.
/// </param>
/// <param name="Warnings">What the exporters have to say.</param>
internal sealed record FolderFiles(ImmutableSortedDictionary<string, string> Texts, ImmutableArray<string> Warnings)
{
    public static FolderFiles Of(QcstProgram program, Target device, Compiled compiled)
    {
        var (registers, native) = (compiled.Stages[0].Circuit, compiled.Stages[^1]);
        var target = device.For(program);
        var exports = StackNames.Parse(program.Emit).Select(stack => Exporters.Export(stack, compiled.Schedule, target)).ToList();
        var claims = JsonFile.Header(ReportJson.Format);
        claims["release"] = FolderRecord.ThisRelease.ToString();
        claims["layout"] = Layouts.ToJson(Layouts.Of(registers, native.Places, target));

        var texts = QSharp(program, registers)
            .ToImmutableSortedDictionary(
                file => CompiledFolder.QSharpFolder + file.Key, file => file.Value, StringComparer.Ordinal)
            .AddRange(exports.SelectMany(export => export.Files))
            .Add(CompiledFolder.ProgramName, ProgramFile.Write(program))
            .Add(CompiledFolder.TargetName, TargetFile.Write(device))
            .Add(CompiledFolder.GatesName, GatesFile.Write(native.Circuit))
            .Add(CompiledFolder.ScheduleName, ScheduleFile.Write(compiled.Schedule))
            .Add(CompiledFolder.SummaryName, JsonFile.Write(claims));
        return new(texts, [.. exports.SelectMany(export => export.Warnings).Distinct()]);
    }

    /// <summary>The Q# project, whose simulator starts where a shot does.</summary>
    public static ImmutableSortedDictionary<string, string> QSharp(QcstProgram program, Circuit registers) =>
        QSharpProject.Emit(registers, IdealStates.Start(program, program.Input ?? PureState.Vacuum));
}
