using System.Diagnostics;
using System.Globalization;

namespace Qcst.Cli;

/// <summary>One line that shows a long command is alive. It appears after two seconds.</summary>
internal sealed class Progress : IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(2), Refresh = TimeSpan.FromSeconds(0.5);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock drawing = new();
    private readonly Timer? timer;
    private TextWriter? screen;
    private Func<string>? describe;
    private int width;

    /// <param name="screen">The terminal, or null to show nothing.</param>
    public Progress(TextWriter? screen) =>
        (this.screen, timer) = (screen, screen is null ? null : new Timer(_ => Draw(), null, Delay, Refresh));

    /// <summary>Shows a count with the time left.</summary>
    /// <returns>What to call, from any thread, as each item is finished.</returns>
    public Action Counter(string items, long already, long total)
    {
        var start = clock.Elapsed;
        long done = 0;
        describe = () => Describe(items, already, Interlocked.Read(ref done), total, clock.Elapsed - start);
        return () => Interlocked.Increment(ref done);
    }

    /// <summary>Wipes the line and writes something in its place.</summary>
    public void Interrupt(Action write)
    {
        lock (drawing)
        {
            screen?.Write(width == 0 ? "" : $"\r{new string(' ', width)}\r");
            width = 0;
            write();
        }
    }

    /// <summary>Wipes the line for good, as results are about to be printed.</summary>
    public void Dispose()
    {
        Interrupt(() => screen = null);
        timer?.Dispose();
    }

    /// <summary>The time left goes by this run's pace, so items finished before a resumption do not flatter it.</summary>
    internal static string Describe(string items, long already, long done, long total, TimeSpan elapsed) =>
        string.Create(CultureInfo.InvariantCulture, $"{already + done} of {total} {items}")
        + (done == 0 ? "" : $", {Clock(elapsed.TotalSeconds * (total - already - done) / done)} left");

    private static string Clock(double seconds) => seconds switch
    {
        < 100 => string.Create(CultureInfo.InvariantCulture, $"{seconds:0} s"),
        < 6000 => string.Create(CultureInfo.InvariantCulture, $"{seconds / 60:0} min"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{seconds / 3600:0.0} h"),
    };

    private void Draw() => Interrupt(() =>
    {
        string line = describe?.Invoke() ?? $"Working, {Clock(clock.Elapsed.TotalSeconds)} so far";
        screen?.Write(line);
        width = line.Length;
    });
}
