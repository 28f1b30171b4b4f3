using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Text;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Web.Uploads;

/// <summary>The files that must come with a spec, and names to send them under that leave no doubt which is which.</summary>
/// <param name="SendAs">The name for the spec itself.</param>
internal sealed record SpecNeeds(string SendAs, IReadOnlyList<Need> Files)
{
    /// <summary>A file's name in a form cannot lead upwards or start with a drive, so the spec is put as deep as its paths need.</summary>
    private const string UnknownFolder = "_/";

    /// <exception cref="Inputs.InputException">The spec is not TOML.</exception>
    public static SpecNeeds Of(TextFile spec)
    {
        var named = NamedFile.AllIn(TomlFile.Parse(spec.Path, spec.Text))
            .Select(file => file with { Path = (file.Path[0] is '/' or '\\' ? "/" : "") + SentFiles.Plain(file.Path) })
            .DistinctBy(file => file.Path)
            .ToList();
        var depth = named.Select(file => DepthFor(file.Path)).DefaultIfEmpty(0).Max();
        var folder = string.Concat(Enumerable.Repeat(UnknownFolder, depth));
        var needs = named.ConvertAll(file => new Need(file.Path, file.Role, file.Hint, SentFiles.Plain(folder + file.Path)));
        return new(folder + spec.Path, needs);
    }

    private static int DepthFor(string path) => path is [_, ':', ..] ? 1 : path.Split('/').Count(segment => segment == "..");
}

/// <summary>A <see cref="NamedFile"/> with a plain path.</summary>
internal sealed record Need(string Path, string Role, string? Hint, string SendAs);
