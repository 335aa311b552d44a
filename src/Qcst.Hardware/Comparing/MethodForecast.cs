using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>What to expect of one method of tomography.</summary>
/// <param name="Name">Its protocol's name.</param>
public sealed record MethodForecast(string Name)
{
    /// <summary>Why the target cannot run it, or null if it can. If it cannot, the other figures are empty.</summary>
    public string? Refusal { get; internal init; }

    /// <summary>The program that was compiled, with every choice filled in.</summary>
    public QcstProgram? Program { get; internal init; }

    /// <summary>
    /// Whether its pulses meet the program's tolerance. The fit uses what they really measure, and works either way.
    /// </summary>
    public bool Verified { get; internal init; }

    /// <summary>How many settings share the shots.</summary>
    public int Settings { get; internal init; }

    /// <summary>The mean length of a shot's pulses and readouts.</summary>
    public double ShotNs { get; internal init; }

    /// <summary>The time that the shots take, each with the wait before it and the time to prepare the state.</summary>
    public double FridgeSeconds { get; internal init; }

    /// <summary>The error with the shots that were asked for.</summary>
    public ErrorSpread? Error { get; internal init; }

    /// <summary>The error with fewer and more shots too, in rising order.</summary>
    public ImmutableArray<ErrorSpread> ByShots { get; internal init; } = [];
}

/// <summary>The infidelity of the fitted state to the true one, over many emulated experiments.</summary>
/// <param name="Shots">The shots in each.</param>
/// <param name="Median">Half of them do better.</param>
/// <param name="Low">One in twenty does better.</param>
/// <param name="High">One in twenty does worse.</param>
public sealed record ErrorSpread(long Shots, double Median, double Low, double High);
