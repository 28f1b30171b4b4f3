using System.Globalization;
using System.Text.Json.Nodes;
using SweepCluster.Reports.Tests.Support;
using SweepCluster.Testing;

namespace SweepCluster.Reports.Tests.Files;

/// <summary>Other programs read these files. The fixtures are format 1 as released, and are never edited.</summary>
public sealed class FormatTests
{
    [Theory]
    [InlineData("fit")]
    [InlineData("simulation")]
    public void Result_json_keeps_every_field_of_format_1(string kind)
    {
        using var written = new Written(kind == "fit" ? MadeUp.Fit() : MadeUp.Simulation());

        Keeps(JsonNode.Parse(Fixture($"{kind}.json")), JsonNode.Parse(written.Text("result.json")));
    }

    [Theory]
    [InlineData("best.csv")]
    [InlineData("fit.csv")]
    [InlineData("profiles.csv")]
    [InlineData("curves.csv")]
    [InlineData("intervals.csv")]
    [InlineData("projections.csv")]
    [InlineData("replicates.csv")]
    [InlineData("samples.csv")]
    [InlineData("trajectories.csv")]
    [InlineData("summaries.csv")]
    public void A_table_is_as_in_format_1(string name)
    {
        using var written = new Written(name is "trajectories.csv" or "summaries.csv" ? MadeUp.Simulation() : MadeUp.Fit());

        Assert.Equal(Fixture(name), written.Text(name));
    }

    [Fact]
    public void A_plain_search_writes_nothing_of_the_methods_it_did_not_run()
    {
        var result = MadeUp.Fit().With(region => region with
        {
            Bootstrap = null,
            Posterior = null,
            Histogram = null,
            Projections = [],
            Profiles = [.. region.Profiles.Select(profile => profile with { PermutationPercentiles = null })],
        });
        using var written = new Written(result);

        Assert.Equal(
            ["best.csv", "curves.csv", "fit.csv", "intervals.csv", "profiles.csv", "report.html", "result.json"],
            written.Names.Except(written.Figures));
        Assert.Equal(["region", "parameter", "value", "loss"], written.Csv("profiles.csv")[0]);
        Assert.False(JsonNode.Parse(written.Text("result.json"))!["regions"]![0]!.AsObject().ContainsKey("bootstrap"));
    }

    [Fact]
    public void Every_digit_of_a_number_reads_back()
    {
        double[] losses = [0.1 + 0.2, 583.3991680265314, double.Epsilon, -double.MaxValue, 1e21];
        var next = 0;
        using var written = new Written(
            MadeUp.Fit("a", "b", "c", "d", "e").With(region => region with { Best = region.Best with { Loss = losses[next++] } }));

        Assert.Equal(losses, written.Csv("best.csv").Skip(1).Select(row => double.Parse(row[3], CultureInfo.InvariantCulture)));
        Assert.Equal(
            losses, JsonNode.Parse(written.Text("result.json"))!["regions"]!.AsArray().Select(region => (double)region!["best"]!["loss"]!));
    }

    [Fact]
    public void A_parameter_named_like_one_of_our_columns_gets_a_column_of_its_own()
    {
        var result = MadeUp.Fit();
        using var written = new Written(
            result with { Job = result.Job with { Model = Samples.Model with { Parameters = [new("loss"), new("loss_")] } } });

        Assert.Equal(["region", "days", "points", "loss", "loss__", "loss_"], written.Csv("best.csv")[0]);
    }

    [Theory]
    [MemberData(nameof(Computed.Kinds), MemberType = typeof(Computed))]
    public async Task Every_file_has_the_same_bytes_again_and_in_another_locale(string kind)
    {
        using var first = new Written(Computed.Of(kind));
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        odd.NumberFormat = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~", NaNSymbol = "?" };
        odd.DateTimeFormat.MonthNames = odd.DateTimeFormat.AbbreviatedMonthNames = [.. Enumerable.Repeat("mois", 13)];

        // The culture flows to every thread that the writing uses.
        using var second = await Task.Run(() =>
        {
            CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = odd;
            return new Written(Computed.Of(kind));
        });

        Assert.Equal(first.Names, second.Names);
        Assert.All(first.Names, name => Assert.Equal(first.Text(name), second.Text(name)));
    }

    private static string Fixture(string name) =>
        File.ReadAllText(Repository.Path("tests", "SweepCluster.Reports.Tests", "Fixtures", "format-1", name));

    /// <summary>Fields may be added. None may go or change.</summary>
    private static void Keeps(JsonNode? released, JsonNode? now)
    {
        switch (released)
        {
            case JsonObject fields:
                foreach (var (name, value) in fields)
                {
                    Assert.True(now!.AsObject().ContainsKey(name), $"{fields.GetPath()}.{name} is gone.");
                    Keeps(value, now[name]);
                }

                break;
            case JsonArray items:
                Assert.Equal(items.Count, now!.AsArray().Count);
                Assert.All(items, (item, i) => Keeps(item, now[i]));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(released, now), $"{released?.GetPath()} was {released} and is {now}.");
                break;
        }
    }
}
