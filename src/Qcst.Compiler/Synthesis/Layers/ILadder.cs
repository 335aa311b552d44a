namespace Qcst.Compiler;

/// <summary>Ever deeper circuits for one problem. Each is sought when it is first asked for, and then kept.</summary>
internal interface ILadder
{
    /// <summary>A rung, counting from the one with no ECD, or null past the limits of the search.</summary>
    /// <param name="index">At most one more than has been asked for so far.</param>
    /// <param name="deepest">A new rung has at most this many ECDs.</param>
    Layering? Rung(int index, int deepest);
}
