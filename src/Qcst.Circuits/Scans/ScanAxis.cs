namespace Qcst.Circuits;

/// <summary>A key of a program that takes several values. With several axes, every combination is a setting.</summary>
/// <param name="Key">As in the program's file, such as "angle". It names the setting's column in each shot's row.</param>
/// <param name="Values">What it takes, in the order of play.</param>
public sealed record ScanAxis(string Key, ImmutableArray<double> Values);
