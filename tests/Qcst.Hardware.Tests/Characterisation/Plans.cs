using System.Collections.Concurrent;
using Qcst.Devices;

namespace Qcst.Hardware.Tests;

/// <summary>First-round plans, made once for all tests.</summary>
internal static class Plans
{
    private static readonly ConcurrentDictionary<string, Lazy<PlanDesign>> Made = [];

    public static PlanDesign For(string name) => Made.GetOrAdd(name, _ => new(() =>
        PlanDesign.For(name == "strong"
            ? HiddenDevices.Strong
            : TargetFile.Load(name), CharacterisationPlan.DefaultShots))).Value;

    public static DeviceFit Fit(PlanDesign plan, TrialCounts[] counts) => new(new FitOutcome(plan, counts), "a test");

    public static DeviceFit Fit(PlanDesign plan, Target device, int seed = 1) =>
        Fit(plan, HiddenDevices.ModelledCounts(plan, device, new Random(seed)));
}
