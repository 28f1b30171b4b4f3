using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SweepCluster.Engine.Running;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Releases;

/// <summary>
/// Each archive in <c>Fixtures</c> is a working directory as a release left it: a spec, its data and the results folder with its
/// database. Release 0.1.0 is commit ad75058, and 0.2.1 is ebceb1f. The unfinished runs were ended by <c>kill -9</c>. Never make them
/// again: a new release gets a folder of its own.
/// </summary>
public sealed class StoredRunTests
{
    private const string CommaOutsideQuotes = ",(?=[^\"]*(?:\"[^\"]*\"[^\"]*)*$)";

    /// <summary>These come from the stored tiles, and so never change. A later release may add to them and reword the others.</summary>
    private static readonly string[] KeptFields =
    [
        "name", "days", "points", "start", "output", "best", "near_best", "confidence", "bootstrap", "permutation", "posterior",
        "estimate", "intervals",
    ];

    private static readonly string[] KeptTables =
        ["best.csv", "profiles.csv", "fit.csv", "replicates.csv", "samples.csv", "estimates.csv", "summaries.csv", "trajectories.csv"];

    /// <param name="storedTiles">How many tiles the release itself finds done when it opens the folder.</param>
    [Theory]
    [InlineData("0.1.0", "finished-bootstrap", "bootstrap", 20)]
    [InlineData("0.1.0", "finished-posterior", "posterior", 4)]
    [InlineData("0.1.0", "killed-in-search", "bootstrap", 69)]
    [InlineData("0.1.0", "killed-in-bootstrap", "bootstrap", 289)]
    [InlineData("0.1.0", "killed-in-posterior", "posterior", 3)]
    [InlineData("0.2.0", "finished-ebola", "ebola", 106)]
    [InlineData("0.2.0", "killed-in-estimate", "ebola", 29)]
    [InlineData("0.2.1", "finished-bootstrap", "bootstrap", 130)]
    [InlineData("0.2.1", "finished-posterior", "posterior", 7)]
    [InlineData("0.2.1", "finished-adaptive", "adaptive", 13)]
    [InlineData("0.2.1", "finished-simulation", "simulation", 2)]
    [InlineData("0.2.1", "killed-in-search", "bootstrap", 21)]
    [InlineData("0.2.1", "killed-in-bootstrap", "bootstrap", 74)]
    [InlineData("0.2.1", "killed-in-estimate", "bootstrap", 113)]
    [InlineData("0.2.1", "killed-in-intervals", "bootstrap", 127)]
    [InlineData("0.2.1", "killed-in-posterior", "posterior", 6)]
    [InlineData("0.2.1", "killed-in-adaptive-search", "adaptive", 1)]
    public async Task A_stored_run_keeps_its_tiles_and_gives_the_same_answer(string release, string archive, string spec, long storedTiles)
    {
        using var working = Unpack(release, archive);
        using var finished = Unpack(release, $"finished-{spec}");
        var actual = working.Path($"{spec}.results");
        var expected = finished.Path($"{spec}.results");
        var command = spec == "simulation" ? "simulate" : "run";

        var exit = await SweepProcess.RunAsync(new SweepStart { Folder = working.Root }, command, $"{spec}.toml");

        exit.Expect(0);
        RequireSameArithmetic(expected);
        var tiles = Json(actual, "run.json")["tiles"]!;
        Assert.Equal((long)tiles["total"]! - storedTiles, (long)tiles["computed"]!);
        Assert.False(Directory.Exists(Path.Combine(actual, "kept")), "The release's files were taken for the user's own.");
        AssertContains(KeptPart(Json(expected, "result.json")), Json(actual, "result.json"));
        foreach (var table in KeptTables.Where(table => File.Exists(Path.Combine(expected, table))))
        {
            AssertHasColumns(Path.Combine(expected, table), Path.Combine(actual, table));
        }
    }

    [Theory]
    [InlineData("finished-bootstrap", 20)]
    [InlineData("killed-in-search", 69)]
    public async Task A_run_of_the_first_release_keeps_its_tiles_after_a_change_to_the_report(string archive, long storedTiles)
    {
        using var working = Unpack("0.1.0", archive);
        using var finished = Unpack("0.1.0", "finished-bootstrap");
        var actual = working.Path("bootstrap.results");
        var expected = finished.Path("bootstrap.results");
        var spec = File.ReadAllText(working.Path("bootstrap.toml"));
        working.Write("bootstrap.toml", spec.Replace("figures = 1", "figures = 2", StringComparison.Ordinal));

        var exit = await SweepProcess.RunAsync(new SweepStart { Folder = working.Root }, "run", "bootstrap.toml");

        exit.Expect(0);
        RequireSameArithmetic(expected);
        Assert.Equal(storedTiles, Json(actual, "run.json")["tiles"]!["kept"]!.AsObject().Sum(phase => (long)phase.Value!));
        AssertHasColumns(Path.Combine(expected, "profiles.csv"), Path.Combine(actual, "profiles.csv"));
        AssertHasColumns(Path.Combine(expected, "replicates.csv"), Path.Combine(actual, "replicates.csv"));
    }

    private static TempFolder Unpack(string release, string archive)
    {
        var folder = new TempFolder();
        ZipFile.ExtractToDirectory(Repository.Path("tests", "SweepCluster.Cli.Tests", "Fixtures", release, $"{archive}.zip"), folder.Root);
        return folder;
    }

    private static JsonNode Json(string folder, string file) => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, file)))!;

    /// <summary>A fingerprint depends on the machine. Where it differs, an unfinished sweep starts over.</summary>
    private static void RequireSameArithmetic(string folder) => Repository.Require(
        Arithmetic.RevisionOf($"{Json(folder, "run.json")["nodes"]![0]!["fingerprint"]}") is not null,
        "a C library that computes as the fixtures' did");

    private static JsonNode KeptPart(JsonNode result)
    {
        foreach (var region in result["regions"]!.AsArray().Select(region => region!.AsObject()))
        {
            foreach (var name in region.Select(field => field.Key).Except(KeptFields).ToList())
            {
                region.Remove(name);
            }
        }

        return result;
    }

    /// <summary>Asserts that two values are the same, except that an object may have gained fields.</summary>
    private static void AssertContains(JsonNode? expected, JsonNode? actual)
    {
        switch (expected)
        {
            case JsonObject fields:
                Assert.All(fields, field => AssertContains(field.Value, actual?[field.Key]));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, actual?.AsArray().Count);
                Assert.All(items, (item, i) => AssertContains(item, actual![i]));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(expected, actual), $"{expected?.GetPath()} was {expected}, and is now {actual}.");
                break;
        }
    }

    /// <summary>Asserts that two tables are the same, except that the second may have gained columns.</summary>
    private static void AssertHasColumns(string expectedPath, string actualPath)
    {
        var expected = File.ReadAllLines(expectedPath);
        var actual = File.ReadLines(actualPath).Select(line => Regex.Split(line, CommaOutsideQuotes)).ToList();
        var columns = expected[0].Split(',').Select(name => Array.IndexOf(actual[0], name)).ToList();
        Assert.DoesNotContain(-1, columns);
        Assert.Equal(expected, actual.Select(cells => string.Join(',', columns.Select(column => cells[column]))));
    }
}
