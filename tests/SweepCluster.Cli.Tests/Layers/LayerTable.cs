using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Layers;

/// <summary>Rows of folders. A folder may use itself and those in the rows above, but not the others in its own row.</summary>
/// <remarks>
/// A subfolder needs an entry of its own. <c>Methods/*</c> stands for each folder in <c>Methods</c> together with its
/// subfolders, <c>.</c> is the project's own folder, and <c>#</c> starts a comment.
/// </remarks>
internal sealed class LayerTable(params string[] lines)
{
    private readonly List<string[]> rows = [.. lines.Select(line => line.Split('#')[0].Split(' ', StringSplitOptions.RemoveEmptyEntries))];

    public static string Folder { get; } = Repository.Path("tests", "SweepCluster.Cli.Tests", "Layers", "Tables");

    public static LayerTable Read(string name) => new(File.ReadAllLines(Path.Combine(Folder, $"{name}.txt")));

    /// <summary>Gives a sentence for each folder that has no row, and for each reference that the table forbids.</summary>
    public IEnumerable<string> Violations(IEnumerable<string> folders, IEnumerable<Reference> references)
    {
        var unlisted = folders.Where(folder => RowOf(folder) is null).Select(folder => $"{folder} is in no layer.");
        var forbidden = references
            .Where(each => ModuleOf(each.From.Folder) != ModuleOf(each.To.Folder) && RowOf(each.From.Folder) <= RowOf(each.To.Folder))
            .Select(each => $"{each.From.Folder} may not use {each.To.Folder}, but {each.From.Name} uses {each.To.Name}.");
        return unlisted.Concat(forbidden).Distinct().Order(StringComparer.Ordinal);
    }

    /// <summary>The folder itself, or the one above it that a <c>*</c> stands for.</summary>
    private string ModuleOf(string folder)
    {
        var parents = rows.SelectMany(row => row).Where(entry => entry.EndsWith('*')).Select(entry => entry[..^1]);
        var parent = parents.FirstOrDefault(one => folder.StartsWith(one, StringComparison.Ordinal));
        return parent is null ? folder : parent + folder[parent.Length..].Split('/')[0];
    }

    private int? RowOf(string folder)
    {
        folder = ModuleOf(folder);
        var index = rows.FindIndex(row => row.Contains(folder));
        if (index < 0)
        {
            var wildcard = folder[..(folder.LastIndexOf('/') + 1)] + "*";
            index = rows.FindIndex(row => row.Contains(wildcard));
        }

        return index < 0 ? null : index;
    }
}

/// <summary>A type or a project, with the folder that its source is in.</summary>
internal sealed record Part(string Name, string Folder);

internal sealed record Reference(Part From, Part To);
