using System.CommandLine;
using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>What an estimator is given: the options, the shots, and the program that made them if it is known.</summary>
internal sealed record EstimateSource(ParseResult Parsed, ShotTable Shots, CompiledFolder? Folder)
{
    public QcstProgram? Program => Folder?.Program;

    /// <summary>Refuses a program whose outputs the estimator would misread. The first protocol is the usual one.</summary>
    public void Require(params Protocol[] suitable)
    {
        if (Program is { Protocol: var protocol } && !suitable.Contains(protocol))
        {
            throw Unsuited(
                $"this estimator does not take the shots of a '{ProgramFile.NameOf(protocol)}' program",
                $"Give a '{ProgramFile.NameOf(suitable[0])}' program, or choose the estimator that goes with this one.");
        }
    }

    public QcstException Unsuited(string cause, string remedy) => new(cause, remedy) { File = Program?.File };

    /// <summary>Runs an estimator that takes the shots as plain Q samples.</summary>
    public Findings Moments(Func<ShotTable, Findings> estimate)
    {
        Require(
            Protocol.Husimi, Protocol.Circuit,
            Protocol.CalibrateRotation, Protocol.CalibrateBeamSplitter, Protocol.CalibrateSqueezing);
        var found = estimate(Shots);
        return Program is { Squeezing: not 0 and var r }
            ? Warned(found, $"The program squeezes, so this describes S(r)†ρS(r) for r = {Figures.Number(r)}.")
            : found;
    }

    /// <summary>Only tomography allows for the compiled circuit's own error. Other error bars leave it out.</summary>
    public Findings WithBiasNoted(Findings found)
    {
        if (Folder is null || found is FittedState || CompiledBias.Largest(Folder) is not { } bias)
        {
            return found;
        }

        double errors = Math.Abs(bias.Shift) / bias.Deviation * Math.Sqrt(found.Shots);
        return errors > 1
            ? Warned(
                found,
                $"On the program's input, the compiled circuit itself moves the mean of '{bias.Output}' by "
                    + $"{Figures.Number(bias.Shift)}, which is {errors:F1} standard errors of these shots. "
                    + "Compile with a smaller tolerance.")
            : found;
    }

    private static Findings Warned(Findings found, string warning) => found with { Warnings = found.Warnings.Add(warning) };
}
