using System.Text.RegularExpressions;
using SweepCluster.Benchmarks.Harness;
using SweepCluster.Testing;

namespace SweepCluster.Benchmarks.WholeRuns;

/// <summary>Variants of <c>examples/paper.toml</c>.</summary>
internal static partial class PaperSpec
{
    public const double R0Step = 0.005;

    /// <summary>Writes the spec and its data to a new folder, and returns the spec's path.</summary>
    /// <param name="bootstrap">Whether to keep what follows the grid: the bootstrap, the projection and the choice of figures.</param>
    public static string Write(Bench bench, double r0Step, double piStep = 0.001, bool bootstrap = false)
    {
        var (folder, text) = (bench.NewFolder(), File.ReadAllText(Repository.Path("examples", "paper.toml")));
        text = bootstrap ? text : text[..text.IndexOf("\n[bootstrap]", StringComparison.Ordinal)];
        text = Steps().Replace(text, match => $"{match.Groups["before"]}{(decimal)(match.Groups["axis"].Value == "r0" ? r0Step : piStep)}");

        Directory.CreateDirectory(Path.Combine(folder, "data"));
        File.Copy(Repository.Path("examples", "data", "ecdc-cases.csv"), Path.Combine(folder, "data", "ecdc-cases.csv"));
        File.WriteAllText(Path.Combine(folder, "paper.toml"), text);
        return Path.Combine(folder, "paper.toml");
    }

    [GeneratedRegex(@"^(?<before>(?<axis>r0|pi_a) = .* step = )[\d.]+", RegexOptions.Multiline)]
    private static partial Regex Steps();
}
