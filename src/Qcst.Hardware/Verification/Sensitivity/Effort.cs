namespace Qcst.Hardware;

/// <summary>When a part of a verification that the verdict does not need is done.</summary>
public enum Effort
{
    /// <summary>It is left out.</summary>
    Never,

    /// <summary>It is done if it takes seconds. Otherwise a note says that it was left out.</summary>
    IfQuick,

    /// <summary>It is done however long it takes.</summary>
    Always,
}
