using System.Diagnostics.CodeAnalysis;

namespace SweepCluster.Inputs.Text;

/// <summary>
/// The files that came with a spec from another machine. Such a spec can name no other file: what it names is only compared with
/// the names that were sent, and never looked up on this machine's disk.
/// </summary>
/// <remarks>
/// Forms and browsers often drop a file's folders, and a dropped folder adds its own. So a name fits a path if either is the end of
/// the other: <c>cases.csv</c> and <c>study/data/cases.csv</c> both fit <c>data/cases.csv</c>.
/// </remarks>
/// <param name="specName">The name under which the spec was sent. Its paths start from that name's folder.</param>
/// <param name="stored">Where each file lies, by the name under which it was sent.</param>
internal sealed class SentFiles(string specName, IReadOnlyDictionary<string, string> stored)
{
    /// <summary>The path in the spec for which each file has been taken.</summary>
    private readonly Dictionary<string, string> takenFor = [];

    /// <summary>A path with forward slashes, and no step that leads nowhere.</summary>
    public static string Plain(string path) => string.Join('/', Segments(path));

    /// <summary>Finds where the file lies that a spec means by a path, or else says why there is none.</summary>
    public bool TryFind(string typed, [NotNullWhen(true)] out string? path, [NotNullWhen(false)] out string? fault)
    {
        var fits = Fitting(typed);
        var plain = Plain(typed);
        path = null;
        fault = fits switch
        {
            [] => $"'{typed}' was not sent with the spec. A submitted spec can name only the files that come with it.",
            [var first, var second, ..] => $"Both '{first}' and '{second}' could be '{typed}'. Send it under the path that the spec gives.",
            [var only] when takenFor.GetValueOrDefault(only, plain) != plain =>
                $"'{only}' cannot be both '{takenFor[only]}' and '{typed}'. Send each under the path that the spec gives.",
            _ => null,
        };
        if (fault is not null)
        {
            return false;
        }

        takenFor[fits[0]] = plain;
        path = stored[fits[0]];
        return true;
    }

    public bool Has(string typed) => Fitting(typed).Count > 0;

    /// <summary>A path's folders and file. It keeps a <c>..</c> only where that leads out of its own start.</summary>
    private static List<string> Segments(string path)
    {
        var segments = new List<string>();
        foreach (var segment in path.Split('/', '\\').Where(segment => segment is not ("" or ".")))
        {
            if (segment == ".." && segments is [.., not ".."])
            {
                segments.RemoveAt(segments.Count - 1);
            }
            else
            {
                segments.Add(segment);
            }
        }

        return segments;
    }

    private static bool EndAlike(List<string> one, List<string> other)
    {
        var length = Math.Min(one.Count, other.Count);
        return length > 0 && one.TakeLast(length).SequenceEqual(other.TakeLast(length));
    }

    private List<string> Fitting(string typed)
    {
        var besideSpec = Segments($"{specName}/../{typed}");
        if (stored.Keys.FirstOrDefault(name => Segments(name).SequenceEqual(besideSpec)) is { } exact)
        {
            return [exact];
        }

        List<string> wanted = [.. Segments(typed).Where(segment => segment != "..")];
        return [.. stored.Keys.Where(name => name != specName && EndAlike(Segments(name), wanted)).Order(StringComparer.Ordinal)];
    }
}
