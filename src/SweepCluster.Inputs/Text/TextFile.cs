using System.Security.Cryptography;

namespace SweepCluster.Inputs.Text;

/// <summary>A small text file, such as a spec or a model, in whichever encoding and line ends an editor gave it.</summary>
/// <param name="Path">The path as it was given.</param>
/// <param name="Text">The content, with no byte-order mark and every line end as a line feed.</param>
/// <param name="Sha256">The hash of the file's bytes, in lower-case hexadecimal.</param>
public sealed record TextFile(string Path, string Text, string Sha256)
{
    public const int MaxBytes = 16 << 20;

    public static TextFile Read(string path) => UserFile.Read(path, stream =>
    {
        using var bytes = new MemoryStream();
        new LimitedStream(stream, MaxBytes, () => new(path, $"The file is larger than the limit of {MaxBytes >> 20} MB."))
            .CopyTo(bytes);
        return Decode(path, bytes.ToArray());
    });

    public static TextFile Decode(string path, byte[] bytes)
    {
        using var decoder = new TextDecoder(new MemoryStream(bytes), path);
        var text = decoder.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        return new(path, text, Convert.ToHexStringLower(SHA256.HashData(bytes)));
    }
}
