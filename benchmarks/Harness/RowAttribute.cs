namespace Qcst.Benchmarks;

/// <summary>
/// Makes a public method a benchmark row. Its class is called TopicRows, and the constructor asks for whichever it needs of
/// <see cref="Table"/>, <see cref="Peers"/>, <see cref="Tool"/> and <see cref="ScratchFolder"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class RowAttribute(string name) : Attribute
{
    public string Name { get; } = name;
}
