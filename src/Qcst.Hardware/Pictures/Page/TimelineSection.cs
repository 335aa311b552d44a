using Newtonsoft.Json;
using Qcst.Devices;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>The markup and the data that timeline.js draws from.</summary>
internal static class TimelineSection
{
    public static string Write(Schedule schedule, Target target)
    {
        var lanes = PulseLane.Of(schedule, target);
        return $"""
            <div id="timeline">
            <div class="top">
              <div class="tools">
                <button id="zoom-in">Zoom in</button><button id="zoom-out">Zoom out</button>
                <button id="earlier" aria-label="Earlier">←</button><button id="later" aria-label="Later">→</button>
                <button id="whole">Whole shot</button><output id="range"></output>
                <span class="key"><i class="in-phase"></i>I <i class="quadrature"></i>Q <i class="envelope"></i>magnitude
                  <i class="readout"></i>readout <i class="slot"></i>slot <b>▾</b>frame shift <b>▿</b>reads a bit</span>
              </div>
              <div class="lane"><span>channel<small>peak drive</small></span><canvas id="ruler"></canvas></div>
            </div>
            {string.Concat(lanes.Select(lane => Markup(lane, roomy: lanes.Length <= 6)))}
            <div id="selection" hidden></div><div id="tip" hidden></div>
            </div>
            <script type="application/json" id="schedule">{Data(schedule, target, lanes)}</script>

            """;
    }

    private static string Markup(PulseLane lane, bool roomy)
    {
        string peak = lane.Channel is { } channel ? Invariant($"{lane.Peak * channel.FullScaleHz / 1e6:G3} MHz") : "";
        string size = roomy ? "tall" : lane.Channel?.Kind == ChannelKind.ControlledPhase ? "thin" : "";
        string name = Html.Escape(lane.Name);
        string label = $"<span title=\"{name}\"><b>{name}</b><small>{peak}</small></span>";
        return $"<div class=\"lane {size}\">{label}<canvas></canvas></div>\n";
    }

    private static string Data(Schedule schedule, Target target, ImmutableArray<PulseLane> lanes)
    {
        var names = schedule.Waveforms.Keys.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var data = new
        {
            sampleNs = target.Timing.SampleNs,
            duration = lanes.SelectMany(lane => lane.Events).Select(item => item.Instruction.Time + item.Length)
                .Append(schedule.Duration).Append(1).Max(),
            waveforms = schedule.Waveforms.Values.Select(Quantised),
            lanes = lanes.Select(lane => new
            {
                name = lane.Name,
                fullScaleHz = lane.Channel?.FullScaleHz ?? 0,
                peak = lane.Peak,
                events = lane.Events.Select(item => new
                {
                    kind = item.Instruction switch { Play => "play", ShiftPhase => "shift", Measure => "readout", _ => "slot" },
                    start = item.Instruction.Time,
                    length = item.Length,
                    text = Describe(item.Instruction),
                    readsBit = item.Instruction is Play { Conditions.IsEmpty: false } or ShiftPhase { Phase.IsConstant: false },
                    signal = item.Instruction is Play play && names.TryGetValue(play.Waveform, out int index)
                        ? new { waveform = index, amplitude = Math.Round(play.Amplitude, 9), phase = Math.Round(play.Phase, 5) }
                        : null,
                }),
            }),
        };

        // Escaped so that no name can close the script element.
        return JsonConvert.SerializeObject(data, new JsonSerializerSettings
        {
            StringEscapeHandling = StringEscapeHandling.EscapeHtml,
            NullValueHandling = NullValueHandling.Ignore,
        });
    }

    /// <summary>Whole multiples of a unit, a ten-thousandth of the peak, which keeps the page small.</summary>
    private static object Quantised(ImmutableArray<Complex> samples)
    {
        double unit = samples.Select(sample => sample.Magnitude / 1e4).Append(double.Epsilon).Max();
        return new
        {
            unit,
            i = samples.Select(sample => (int)Math.Round(sample.Real / unit)),
            q = samples.Select(sample => (int)Math.Round(sample.Imaginary / unit)),
        };
    }

    private static string Describe(ImmutableArray<BitValue> conditions) =>
        conditions.IsEmpty ? "" : " if " + string.Join(" and ", conditions.Select(one => one.IsSet ? one.Bit : $"not {one.Bit}"));

    private static string Describe(Instruction instruction) => instruction switch
    {
        Play play => $"play {play.Waveform}" + Describe(play.Conditions),
        ShiftPhase { Phase.IsConstant: true } shift => Invariant($"shift the frame by {shift.Phase.Evaluate(_ => 0):G4} rad"),
        ShiftPhase shift => $"shift the frame by a phase from {string.Join(", ", shift.Phase.Variables)}",
        Measure measure => $"measure {measure.Qubit} → {measure.Bit}",
        _ => $"slot {((Slot)instruction).Name}",
    };
}
