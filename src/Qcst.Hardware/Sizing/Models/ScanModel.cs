using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>A scan has one size for all its settings, and the worst of them counts.</summary>
internal sealed class ScanModel : SizeModel
{
    // Tuning follows only the few settings that have lately been the worst.
    private const int SettingsFollowed = 3;

    private readonly List<(ImmutableArray<double> Values, SizeModel Model)> settings;
    private ImmutableList<int> followed;

    public ScanModel(QcstProgram program)
    {
        settings = [.. ProgramSettings.Of(program).Select(setting => (setting.Values, For(setting.Program)))];
        followed = [0];
    }

    public override bool IsDear => settings[0].Model.IsDear;

    public override bool HasManyValleys => settings[0].Model.HasManyValleys;

    public override int Refinements => settings[0].Model.Refinements;

    public override LatticeReach Reach(QcstProgram request) =>
        LatticeReach.All(settings.Select(setting => setting.Model.Reach(ProgramSettings.At(request, setting.Values))));

    public override SizeError Judge(QcstProgram sized)
    {
        var errors = settings.ConvertAll(setting => setting.Model.Judge(ProgramSettings.At(sized, setting.Values)));
        int worst = errors.Index().MaxBy(entry => entry.Item.Smooth).Index;
        followed = [.. followed.Remove(worst).Add(worst).TakeLast(SettingsFollowed)];
        return SizeError.Worst(errors);
    }

    public override SizeError Estimate(QcstProgram sized) =>
        SizeError.Worst(followed.Select(index =>
            settings[index].Model.Estimate(ProgramSettings.At(sized, settings[index].Values))));
}
