using System.Runtime.CompilerServices;

namespace Qcst.Testing;

internal static class NoPulseCache
{
    /// <summary>Tests, and the tools that they start, neither read nor fill the user's cache of optimised pulses.</summary>
    [ModuleInitializer]
    internal static void SwitchOff() => Environment.SetEnvironmentVariable("QCST_CACHE", "off");
}
