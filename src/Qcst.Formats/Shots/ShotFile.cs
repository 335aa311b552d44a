using System.Globalization;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Reads and writes files of shots.</summary>
public static class ShotFile
{
    internal const int MostBytes = 1 << 29;

    /// <summary>
    /// Reads CSV, NumPy's .npy or .npz, HDF5, or Qblox's acquisition JSON. The contents say which, not the extension.
    /// </summary>
    /// <param name="path">The file.</param>
    /// <param name="schedule">
    /// The schedule that produced the shots. With it, raw bits are decoded into its outputs; without it, columns are
    /// returned as they are.
    /// </param>
    /// <exception cref="QcstException">The file is malformed or ambiguous, or its shots are from another program.</exception>
    public static ShotTable Read(string path, Schedule? schedule = null) => Load(path, new ShotFileOptions(), schedule).Table;

    /// <summary>
    /// Reads a file as <see cref="Read"/> does, naming, converting, thresholding and selecting as the options say.
    /// </summary>
    /// <exception cref="QcstException">
    /// The file is malformed or ambiguous, or does not suit the options or the schedule.
    /// </exception>
    public static LoadedShots Load(string path, ShotFileOptions options, Schedule? schedule = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Check(hasProgram: schedule is not null || !options.Wanted.IsEmpty);
        try
        {
            var names = new ColumnNames(schedule, options);
            byte[] bytes = TextFile.ReadBytes(path, MostBytes);
            var columns = bytes switch
            {
                [0x93, (byte)'N', (byte)'U', ..] => ArrayShots.Interpret(NumpyFile.ReadArray(bytes), names),
                [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => ArrayShots.Interpret(NumpyFile.ReadArchive(bytes), names),
                _ when Hdf5File.Recognises(bytes) => ArrayShots.Interpret(Hdf5File.Read(bytes), names),
                _ => FromText(TextFile.Decode(bytes, path), names),
            };
            return new ShotDecoder(GivenNames.Apply(columns, names), names).Decode();
        }
        catch (QcstException error)
        {
            throw error.In(path);
        }
    }

    /// <summary>Writes a header and then a row for each shot as it arrives. Numbers keep every digit, in any locale.</summary>
    /// <param name="writer">Where the text goes. Lines end in a line feed.</param>
    /// <param name="names">The name of each output.</param>
    /// <param name="shots">Each with one value for each name.</param>
    public static void WriteCsv(TextWriter writer, IEnumerable<string> names, IEnumerable<Shot> shots)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(shots);
        writer.Write(string.Join(',', names.Select(CsvShots.Escape)) + "\n");
        Span<char> digits = stackalloc char[32];
        foreach (var shot in shots)
        {
            for (int k = 0; k < shot.Values.Length; k++)
            {
                shot.Values[k].TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
                writer.Write(k == 0 ? "" : ",");
                writer.Write(digits[..length]);
            }

            writer.Write('\n');
        }
    }

    private static ShotColumns FromText(string text, ColumnNames names) => text.AsSpan().TrimStart() switch
    {
        ['{', ..] or ['/', '/' or '*', ..] when text.Contains('{') => QbloxAcquisitions.Read(text),
        _ => CsvShots.Read(text, names),
    };
}
