using System.Reflection;

namespace Qcst.Benchmarks;

/// <summary>A method that is marked with <see cref="RowAttribute"/>.</summary>
internal sealed record Benchmark(string Topic, string Name, MethodInfo Method)
{
    /// <summary>By topic, and within one in the order of its file.</summary>
    public static List<Benchmark> FindAll() =>
    [
        .. from type in typeof(Benchmark).Assembly.GetTypes()
           from method in type.GetMethods()
           let mark = method.GetCustomAttribute<RowAttribute>()
           where mark is not null
           orderby type.Name, method.MetadataToken
           select new Benchmark(type.Name.Replace("Rows", "", StringComparison.Ordinal).ToLowerInvariant(), mark.Name, method),
    ];

    public bool AnswersTo(string name) => name == Topic || name == Name || name == $"{Topic}/{Name}";

    public void Run(object[] services) =>
        Method.CreateDelegate<Action>(Method.IsStatic ? null : NewOwner(services)).Invoke();

    private object NewOwner(object[] services)
    {
        var constructor = Method.DeclaringType!.GetConstructors().Single();
        var needs = constructor.GetParameters().Select(parameter => parameter.ParameterType);
        return constructor.Invoke([.. needs.Select(need => services.Single(need.IsInstanceOfType))]);
    }
}
