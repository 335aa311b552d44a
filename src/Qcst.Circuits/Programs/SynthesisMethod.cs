namespace Qcst.Circuits;

/// <summary>How a state is prepared, or a gate made that has no pulse of its own.</summary>
public enum SynthesisMethod
{
    /// <summary>Layers of a qubit rotation and an echoed conditional displacement, which suit a χ of tens of kilohertz.</summary>
    Ecd,

    /// <summary>One optimised pulse on both drives, which suits a χ of megahertz. Work on two modes still takes layers.</summary>
    OptimalControl,
}
