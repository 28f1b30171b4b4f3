using System.IO.Compression;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SweepCluster.Engine.Running;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Releases;

/// <summary>
/// Each archive in <c>Fixtures</c> is a working directory as a release left it: a spec, its data and the results folder with its
/// database. Release 0.1.0 is commit ad75058, 0.2.1 is ebceb1f, 0.3.0 is f7be859, 0.4.0 is afc65ae and 0.5.0 is cbb4a82. The unfinished
/// runs were ended by <c>kill -9</c>, but for <c>paused-in-chains</c>, where Ctrl-C left the progress of nine tiles. Never make them again:
/// a new release gets a folder of its own.
/// </summary>
public sealed class StoredRunTests
{
    private const string CommaOutsideQuotes = ",(?=[^\"]*(?:\"[^\"]*\"[^\"]*)*$)";

    /// <summary>How far a number may move that is simulated again from a stored point, with steps or sums that have changed.</summary>
    private const double Rounding = 1e-5;

    /// <summary>These come from the stored tiles. A later release may add to them and reword the others.</summary>
    private static readonly string[] KeptFields =
    [
        "name", "days", "points", "start", "output", "best", "near_best", "confidence", "bootstrap", "permutation", "posterior",
        "estimate", "intervals",
    ];

    private static readonly string[] GridTables = ["profiles.csv", "replicates.csv"];

    /// <summary>These hold stored numbers as they are, so not a digit of them may change.</summary>
    private static readonly string[] StoredTables =
        [.. GridTables, "samples.csv", "summaries.csv", "trajectories.csv", "forecasts.csv", "forecast-paths.csv", "sensitivity.csv"];

    /// <param name="storedTiles">How many tiles the release itself finds done when it opens the folder.</param>
    /// <param name="fault">What has since been corrected in the numbers that it stored, if anything.</param>
    [Theory]
    [InlineData("0.1.0", "bootstrap", 20, null)]
    [InlineData("0.1.0", "posterior", 4, null)]
    [InlineData("0.2.0", "ebola", 106, "adaptive steps could pass over")]
    [InlineData("0.2.1", "bootstrap", 130, "an interval could leave out")]
    [InlineData("0.2.1", "posterior", 7, "an interval could leave out")]
    [InlineData("0.2.1", "adaptive", 13, "adaptive steps could pass over")]
    [InlineData("0.2.1", "simulation", 2, null)]
    [InlineData("0.3.0", "bootstrap", 40, null)]
    [InlineData("0.3.0", "posterior", 7, null)]
    [InlineData("0.4.0", "bootstrap", 308, null)]
    [InlineData("0.4.0", "simulation", 2, null)]
    [InlineData("0.5.0", "random", 254, null)]
    [InlineData("0.5.0", "priors", 58, null)]
    [InlineData("0.5.0", "runs", 1, null)]
    [InlineData("0.6.0", "backtest", 62, null)]
    [InlineData("0.6.0", "sensitivity", 288, null)]
    [InlineData("0.6.0", "table", 2, null)]
    public async Task A_finished_run_opens_whole_and_says_what_has_since_been_corrected(
        string release, string spec, long storedTiles, string? fault)
    {
        using var working = Unpack(release, $"finished-{spec}");
        using var finished = Unpack(release, $"finished-{spec}");
        var actual = working.Path($"{spec}.results");
        var expected = finished.Path($"{spec}.results");

        await RunAsync(working, spec);

        RequireSameArithmetic(expected);
        Assert.Equal(storedTiles, TilesNotComputed(actual));
        Assert.False(Directory.Exists(Path.Combine(actual, "kept")), "The release's files were taken for the user's own.");
        AssertContains(KeptPart(Json(expected, "result.json")), Json(actual, "result.json"));
        AssertSameTables(expected, actual, StoredTables);
        var warning = Regex.Match(File.ReadAllText(Path.Combine(actual, "report.html")), "stored by an earlier release, in which (.*)");
        Assert.Equal(fault is not null, warning.Success);
        Assert.StartsWith(fault ?? "", warning.Groups[1].Value, StringComparison.Ordinal);
    }

    /// <param name="keptTiles">The stored tiles of the phases that this build computes as the release did.</param>
    /// <param name="redone">Where the notice says that computing starts again. Null if no stored tile is out of date.</param>
    [Theory]
    [InlineData("0.1.0", "killed-in-search", "bootstrap", 69, null)]
    [InlineData("0.1.0", "killed-in-bootstrap", "bootstrap", 289, null)]
    [InlineData("0.1.0", "killed-in-posterior", "posterior", 2, "the estimate")]
    [InlineData("0.2.0", "killed-in-estimate", "ebola", 0, "the start")]
    [InlineData("0.2.1", "killed-in-search", "bootstrap", 21, null)]
    [InlineData("0.2.1", "killed-in-bootstrap", "bootstrap", 74, null)]
    [InlineData("0.2.1", "killed-in-estimate", "bootstrap", 110, "the estimate")]
    [InlineData("0.2.1", "killed-in-intervals", "bootstrap", 110, "the estimate")]
    [InlineData("0.2.1", "killed-in-posterior", "posterior", 2, "the estimate")]
    [InlineData("0.2.1", "killed-in-adaptive-search", "adaptive", 0, "the start")]
    [InlineData("0.3.0", "killed-in-estimate", "bootstrap", 21, null)]
    [InlineData("0.3.0", "killed-in-intervals", "bootstrap", 37, null)]
    [InlineData("0.3.0", "killed-in-posterior", "posterior", 6, null)]
    [InlineData("0.4.0", "killed-in-intervals", "bootstrap", 279, null)]
    [InlineData("0.4.0", "paused-in-chains", "posterior", 28, null)]
    [InlineData("0.4.0", "killed-in-simulate", "simulation", 0, "the start")]
    [InlineData("0.5.0", "killed-in-intervals", "random", 22, null)]
    [InlineData("0.5.0", "killed-in-posterior", "priors", 44, null)]
    [InlineData("0.6.0", "killed-in-back-test", "backtest", 48, null)]
    [InlineData("0.6.0", "killed-in-sensitivity", "sensitivity", 79, null)]
    public async Task A_killed_run_keeps_the_phases_that_stand_and_ends_with_the_bytes_of_a_new_run(
        string release, string archive, string spec, long keptTiles, string? redone)
    {
        using var working = Unpack(release, archive);
        using var finished = Unpack(release, $"finished-{spec}");
        var actual = working.Path($"{spec}.results");
        var expected = finished.Path($"{spec}.results");

        var exit = await RunAsync(working, spec);

        RequireSameArithmetic(expected);
        Assert.Equal(keptTiles, TilesNotComputed(actual));
        Assert.Equal(redone ?? "", Regex.Match(exit.Error, @"It is computed again from (the \w+)").Groups[1].Value);
        AssertSameTables(expected, actual, keptTiles > 0 ? GridTables : []);
        await RunAsync(working, spec, "--out", "new");
        AssertSameTables(working.Path("new"), actual, StoredTables);
        Assert.Equal(File.ReadAllText(working.Path("new", "result.json")), File.ReadAllText(Path.Combine(actual, "result.json")));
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

        await RunAsync(working, "bootstrap");

        RequireSameArithmetic(expected);
        Assert.Equal(storedTiles, Json(actual, "run.json")["tiles"]!["kept"]!.AsObject().Sum(phase => (long)phase.Value!));
        AssertSameTables(expected, actual, GridTables);
    }

    private static async Task<SweepExit> RunAsync(TempFolder working, string spec, params string[] options) =>
        (await WarmSweep.RunInAsync(working.Root, ["run", $"{spec}.toml", .. options])).Expect(0);

    private static long TilesNotComputed(string folder)
    {
        var tiles = Json(folder, "run.json")["tiles"]!;
        return (long)tiles["total"]! - (long)tiles["computed"]!;
    }

    private static void AssertSameTables(string expected, string actual, string[] tables)
    {
        foreach (var table in tables.Where(table => File.Exists(Path.Combine(expected, table))))
        {
            AssertHasColumns(Path.Combine(expected, table), Path.Combine(actual, table));
        }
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
            case JsonArray ends and [JsonValue low, JsonValue high] when ends.GetPath().Contains(".intervals.", StringComparison.Ordinal):
                // An interval is widened to hold the points of the grid that fit.
                var slack = 0.01 * ((double)high - (double)low);
                Assert.InRange((double)actual![0]!, (double)low - slack, (double)low);
                Assert.InRange((double)actual[1]!, (double)high, (double)high + slack);
                break;
            case JsonArray items:
                Assert.Equal(items.Count, actual?.AsArray().Count);
                Assert.All(items, (item, i) => AssertContains(item, actual![i]));
                break;
            case JsonValue value when value.TryGetValue(out double number) && !double.IsInteger(number):
                var isClose = Math.Abs((double)actual! - number) <= Rounding * Math.Abs(number);
                Assert.True(isClose, $"{expected.GetPath()} was {expected}, and is now {actual}.");
                break;
            default:
                Assert.True(JsonNode.DeepEquals(expected, actual), $"{expected?.GetPath()} was {expected}, and is now {actual}.");
                break;
        }
    }

    /// <summary>Asserts that two tables are the same, except that the second may have gained columns and filled empty cells.</summary>
    private static void AssertHasColumns(string expectedPath, string actualPath)
    {
        var expected = File.ReadLines(expectedPath).Select(line => Regex.Split(line, CommaOutsideQuotes)).ToList();
        var actual = File.ReadLines(actualPath).Select(line => Regex.Split(line, CommaOutsideQuotes)).ToList();
        var columns = Array.ConvertAll(expected[0], name => Array.IndexOf(actual[0], name));
        Assert.DoesNotContain(-1, columns);
        Assert.Equal(expected.Count, actual.Count);
        Assert.All(expected, (cells, row) => Assert.Equal(cells, cells.Select((cell, i) => cell == "" ? "" : actual[row][columns[i]])));
    }
}
