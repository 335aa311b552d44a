namespace Qcst.Circuits;

/// <summary>Bad input, or work that the target or this machine cannot do. Any other exception is a fault of ours.</summary>
/// <param name="cause">What is wrong, as a clause without a full stop.</param>
/// <param name="remedy">What to do about it, as a sentence.</param>
public sealed class QcstException(string cause, string remedy) : Exception
{
    /// <summary>The remedy for an exact run that is too large.</summary>
    internal const string TakeShots = "Take shots instead.";

    /// <summary>What is wrong.</summary>
    public string Cause { get; } = cause;

    /// <summary>What to do about it.</summary>
    public string Remedy { get; } = remedy;

    /// <summary>The file at fault, if there is one.</summary>
    public string? File { get; init; }

    /// <summary>Where in the file or circuit, such as "line 3, column 9".</summary>
    public string? Place { get; init; }

    /// <summary>File, place, cause and remedy on one line.</summary>
    public override string Message => $"{string.Join(": ", new[] { File, Place, Cause }.OfType<string>())}. {Remedy}";

    /// <summary>Whether a larger machine would do the work, so that the refusal says nothing against the files.</summary>
    internal bool IsMachineLimit { get; init; }

    /// <summary>The same error, blamed on a file unless it names one already.</summary>
    internal QcstException In(string? file) =>
        new(Cause, Remedy) { File = File ?? file, Place = Place, IsMachineLimit = IsMachineLimit };
}
