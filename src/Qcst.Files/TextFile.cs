using System.Text;
using Qcst.Circuits;

namespace Qcst.Files;

/// <summary>The one place where users' files are opened and decoded.</summary>
internal static class TextFile
{
    public const long DefaultLimit = 64 << 20;

    public static string Read(string path, long limit = DefaultLimit) => Decode(ReadBytes(path, limit), path);

    public static byte[] ReadBytes(string path, long limit = DefaultLimit)
    {
        try
        {
            using var stream = File.OpenRead(path);
            var tooLarge = new QcstException($"the file is larger than the limit of {limit >> 20} MB", "Give a smaller file.")
            {
                File = path,
            };
            if (stream.CanSeek && stream.Length > limit)
            {
                throw tooLarge;
            }

            // A pipe has no length, so the limit is also watched while reading.
            using var bytes = new MemoryStream(stream.CanSeek ? (int)stream.Length : 0);
            byte[] block = new byte[1 << 16];
            for (int count; (count = stream.Read(block)) > 0;)
            {
                bytes.Write(block, 0, bytes.Length + count <= limit ? count : throw tooLarge);
            }

            return bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "this is a folder, and a file is needed"
                : File.Exists(path) ? $"the file cannot be read ({error.Message.TrimEnd('.')})"
                : "there is no such file";
            throw new QcstException(cause, "Check the path.") { File = path };
        }
    }

    /// <summary>Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.</summary>
    public static string Decode(byte[] bytes, string path)
    {
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => new UTF32Encoding(bigEndian: false, byteOrderMark: false, throwOnInvalidCharacters: true),
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false, throwOnInvalidCharacters: true),
            [0xFF, 0xFE, ..] or [not 0, 0, ..] => new UnicodeEncoding(
                bigEndian: false,
                byteOrderMark: false,
                throwOnInvalidBytes: true),
            [0xFE, 0xFF, ..] or [0, not 0, ..] => new UnicodeEncoding(
                bigEndian: true,
                byteOrderMark: false,
                throwOnInvalidBytes: true),
            _ => new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true),
        };
        try
        {
            return encoding.GetString(bytes).TrimStart('\uFEFF');
        }
        catch (DecoderFallbackException error)
        {
            int line = bytes.AsSpan(0, Math.Clamp(error.Index, 0, bytes.Length)).Count((byte)'\n') + 1;
            throw new QcstException(
                "the text is not UTF-8 or UTF-16, and a code page cannot be guessed",
                "Save the file as UTF-8.")
            {
                File = path,
                Place = $"line {line}",
            };
        }
    }
}
