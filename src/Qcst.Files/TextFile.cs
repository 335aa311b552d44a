using System.Text;
using System.Text.Unicode;
using Qcst.Circuits;

namespace Qcst.Files;

/// <summary>The one place where users' files are opened and decoded.</summary>
internal static class TextFile
{
    public const long DefaultLimit = 64 << 20;

    public static string Read(string path, long limit = DefaultLimit) => Decode(ReadBytes(path, limit), path);

    public static byte[] ReadBytes(string path, long limit = DefaultLimit)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal))
        {
            throw Unreadable(path, "there is no such file");
        }

        try
        {
            // On Windows, any less sharing would fail on a file that a spreadsheet has open.
            using var stream = File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return ReadAll(stream, limit) ?? throw TooLarge(path, limit);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException && !Path.Exists(path))
        {
            throw Unreadable(path, "there is no such file");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Directory.Exists(path)
                ? Unreadable(path, "this is a folder, and a file is needed")
                : Unreadable(path, $"the file cannot be read ({error.Message.TrimEnd('.')})");
        }
    }

    /// <summary>Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or a <see cref="CodePage"/>.</summary>
    public static string Decode(byte[] bytes, string path)
    {
        string text = WideEncodingOf(bytes) is { } wide ? DecodeWide(bytes, wide, path)
            : Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes)
            : CodePage.Decode(bytes, path);
        return text.TrimStart('\uFEFF');
    }

    /// <returns>Null if there is more than the limit.</returns>
    private static byte[]? ReadAll(FileStream stream, long limit)
    {
        long length = stream.CanSeek ? stream.Length : 0;
        if (length > limit)
        {
            return null;
        }

        // A pipe has no length, so the limit is also watched while reading.
        using var bytes = new MemoryStream((int)length);
        byte[] block = new byte[1 << 16];
        for (int count; (count = stream.Read(block)) > 0; bytes.Write(block, 0, count))
        {
            if (bytes.Length + count > limit)
            {
                return null;
            }
        }

        return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
    }

    private static Encoding? WideEncodingOf(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => new UTF32Encoding(bigEndian: false, byteOrderMark: false, throwOnInvalidCharacters: true),
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false, throwOnInvalidCharacters: true),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Utf16(bigEndian: false),
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Utf16(bigEndian: true),
        _ => null,
    };

    private static UnicodeEncoding Utf16(bool bigEndian) => new(bigEndian, byteOrderMark: false, throwOnInvalidBytes: true);

    private static string DecodeWide(byte[] bytes, Encoding encoding, string path)
    {
        try
        {
            return encoding.GetString(bytes);
        }
        catch (DecoderFallbackException error)
        {
            string cause = $"the file starts as {encoding.WebName.ToUpperInvariant()} text, but is cut short or is not text";
            int line = bytes.AsSpan(0, Math.Clamp(error.Index, 0, bytes.Length)).Count((byte)'\n') + 1;
            throw new QcstException(cause, "Save the file as UTF-8.") { File = path, Place = $"line {line}" };
        }
    }

    private static QcstException Unreadable(string path, string cause) => new(cause, "Check the path.") { File = path };

    private static QcstException TooLarge(string path, long limit) =>
        new($"the file is larger than the limit of {limit >> 20} MB", "Give a smaller file.") { File = path };
}
