using System.Globalization;
using Newtonsoft.Json;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Reads what Qblox's get_acquisitions returns, saved as JSON: an acquisition for each bit and a bin for each shot. The file is
/// streamed, as most of it is traces and integrals that are not needed. An entry that holds only "values" is a column that the
/// runner has added: a scan's setting, or a readout's value before its threshold.
/// </summary>
internal static class QbloxAcquisitions
{
    private const int DeepestNesting = 32;
    private const string Resave = "Save the acquisitions again with json.dump.";

    public static ShotColumns Read(string text)
    {
        var added = new List<ShotColumn>();
        var acquisitions = Scan(text, added).FindAll(acquisition => acquisition.Threshold is not null);
        return acquisitions.Count > 0
            ? new([.. acquisitions.Select(Bits), .. added], bin => $"bin {bin}")
            : throw new QcstException(
                "the JSON holds no Qblox acquisition with thresholded bins",
                "Save what get_acquisitions returns, or give CSV, NumPy or HDF5.");
    }

    private static List<Acquisition> Scan(string text, List<ShotColumn> added)
    {
        using var reader =
            new JsonTextReader(new StringReader(text)) { MaxDepth = DeepestNesting, DateParseHandling = DateParseHandling.None };
        var acquisitions = new List<Acquisition>();
        var keys = new List<string>();
        bool closed = false;
        try
        {
            while (reader.Read())
            {
                closed |= reader is { TokenType: JsonToken.EndObject, Depth: 0 };
                if (reader.TokenType == JsonToken.PropertyName)
                {
                    keys = [.. keys.Concat(Enumerable.Repeat("", reader.Depth)).Take(reader.Depth - 1), (string)reader.Value!];
                }

                switch (reader.TokenType, keys)
                {
                    case (JsonToken.PropertyName, [.., var name, "acquisition", "bins"]):
                        acquisitions.Add(new Acquisition(name));
                        break;
                    case (JsonToken.StartArray, [.., _, "acquisition", "bins", "threshold"]):
                        acquisitions[^1].Threshold = Numbers(reader);
                        break;
                    case (JsonToken.StartArray, [var column, "values"]):
                        added.Add(new ShotColumn(column, [.. Numbers(reader)]));
                        break;
                    case (JsonToken.StartArray, [.., _, "acquisition", "bins", "avg_cnt"]):
                        acquisitions[^1].Repeats = Numbers(reader);
                        break;
                }
            }

            // The reader reaches the end of a file that is cut short without complaint.
            return closed ? acquisitions : throw new JsonReaderException();
        }
        catch (JsonException)
        {
            throw new QcstException(
                $"the JSON is malformed, cut short, or nested deeper than {DeepestNesting}", Resave)
            { Place = PlaceOf(reader) };
        }
    }

    private static string PlaceOf(JsonTextReader reader) => $"line {reader.LineNumber}, column {reader.LinePosition}";

    private static List<double> Numbers(JsonTextReader reader)
    {
        var numbers = new List<double>();
        while (reader.Read() && reader.TokenType != JsonToken.EndArray)
        {
            if (reader.TokenType != JsonToken.Comment)
            {
                numbers.Add(reader.TokenType == JsonToken.Null ? double.NaN
                    : reader.Value is long or double or bool ? Convert.ToDouble(reader.Value, CultureInfo.InvariantCulture)
                    : throw new QcstException("a bin holds something other than a number", Resave) { Place = PlaceOf(reader) });
            }
        }

        return numbers;
    }

    /// <summary>Bins that were never written are NaN. Those at the end were only reserved, and are left out.</summary>
    private static ShotColumn Bits(Acquisition acquisition)
    {
        var bins = acquisition.Threshold!;
        bins = bins[..(bins.FindLastIndex(value => !double.IsNaN(value)) + 1)];
        for (int bin = 0; bin < bins.Count; bin++)
        {
            double repeats = acquisition.Repeats is { } counts && bin < counts.Count ? counts[bin] : 1;
            string? fault = double.IsNaN(bins[bin]) || !(repeats >= 1) ? "was never written (NaN)"
                : repeats > 1 || bins[bin] is not (0 or 1) ? "is an average of several shots, not a bit"
                : null;
            if (fault is not null)
            {
                throw new QcstException(
                    $"bin {bin} of {Quoted.Text(acquisition.Name)} {fault}",
                    "Give each shot its own bin, and delete old acquisition data before the run.");
            }
        }

        return new(acquisition.Name, [.. bins]);
    }

    private sealed record Acquisition(string Name)
    {
        public List<double>? Threshold { get; set; }

        public List<double>? Repeats { get; set; }
    }
}
