using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Comparing;

public sealed class CompareTests(CompareTests.Fits fits) : IClassFixture<CompareTests.Fits>
{
    [Fact]
    public async Task Posteriors_are_ranked_by_their_scores_with_the_error_of_paired_differences()
    {
        var exit = (await fits.CompareAsync("flat", "rising")).Expect(0);

        double[] differences = [.. fits.Scores("flat").Zip(fits.Scores("rising"), (flat, rising) => flat - rising)];
        var mean = differences.Average();
        var error = Math.Sqrt(differences.Length * differences.Sum(one => (one - mean) * (one - mean)) / (differences.Length - 1));
        var rows = exit.Output.Split('\n');
        Assert.Matches($"^rising .* {(double)fits.Result("rising")["leave_one_out"]!["elpd"]!:F1} ± ", rows[1]);
        Assert.Matches($"^flat .* {differences.Sum():F1} ± {error:F1} ", rows[2]);
        Assert.Contains("rising has the highest score. It predicts clearly better", exit.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("flat", "rising", "--by", "aic")]
    [InlineData("estimate", "rising")]
    public async Task Fits_are_ranked_by_AIC_on_request_or_where_one_has_no_posterior(params string[] arguments)
    {
        var exit = (await fits.CompareAsync(arguments)).Expect(0);

        var (best, other) = ((double)fits.Result("rising")["aic"]!, (double)fits.Result(arguments[0])["aic"]!);
        var rows = exit.Output.Split('\n').Select(row => Regex.Split(row, " +")).ToArray();
        Assert.Equal(["rising", "2", $"{best:F2}", "0.00"], [rows[1][0], rows[1][2], rows[1][4], rows[1][5]]);
        Assert.Equal([arguments[0], "1", $"{other:F2}", $"{other - best:F2}"], [rows[2][0], rows[2][2], rows[2][4], rows[2][5]]);
    }

    [Theory]
    [InlineData("different data.* the first has 9 at 3 in Town, the second has 10 at 3 in Town", "flat", "revised")]
    [InlineData("different data.* 8 observations and the second 7.* the second has no more", "flat", "shorter")]
    [InlineData("estimate has no leave-one-out score", "flat", "estimate", "--by", "leave-one-out")]
    [InlineData("rms: This fit has the RMS loss", "flat", "rms")]
    [InlineData("nowhere: There is no such folder", "flat", "nowhere")]
    [InlineData(@"\.: The folder has no result.json", "flat", ".")]
    [InlineData("leave-one-out.csv:9: This file is not as the tool wrote it", "flat", "cut")]
    [InlineData("two fits or more", "flat")]
    public async Task What_cannot_be_compared_is_refused_with_the_cause(string pattern, params string[] arguments)
    {
        var exit = (await fits.CompareAsync(arguments)).Expect(2);

        Assert.Matches(pattern, exit.Error.ReplaceLineEndings(" "));
        Assert.Empty(exit.Output);
    }

    /// <summary>Finished fits of a flat curve and a rising one, each in a folder of its name.</summary>
    public sealed class Fits : IAsyncLifetime
    {
        private const string Sampled = "posterior = { samples = 1000, chains = 4, burn_in = 500 }";
        private static readonly int[] Counts = [2, 5, 6, 9, 17, 24, 41, 60];

        private readonly TempFolder folder = new();

        public async ValueTask InitializeAsync()
        {
            await FitAsync("flat", Counts, "poisson", Sampled);
            await FitAsync("rising", Counts, "poisson", Sampled + "\nestimate.rate = { from = 0, to = 1 }");
            await FitAsync("estimate", Counts, "poisson");
            await FitAsync("rms", Counts, "rms");
            await FitAsync("revised", [.. Counts[..3], 10, .. Counts[4..]], "poisson");
            await FitAsync("shorter", Counts[..^1], "poisson");
            Directory.CreateDirectory(folder.Path("cut"));
            File.Copy(folder.Path("flat", "result.json"), folder.Path("cut", "result.json"));
            folder.Write("cut/leave-one-out.csv", File.ReadAllText(folder.Path("flat", "leave-one-out.csv"))[..^5]);
        }

        public Task<SweepExit> CompareAsync(params string[] arguments) => WarmSweep.RunInAsync(folder.Root, ["compare", .. arguments]);

        public JsonNode Result(string name) => JsonNode.Parse(File.ReadAllText(folder.Path(name, "result.json")))!;

        public IEnumerable<double> Scores(string name) => File.ReadLines(folder.Path(name, "leave-one-out.csv")).Skip(1)
            .Select(line => double.Parse(line.Split(',')[5], CultureInfo.InvariantCulture));

        public ValueTask DisposeAsync()
        {
            folder.Dispose();
            return ValueTask.CompletedTask;
        }

        private async Task FitAsync(string name, int[] counts, string loss, string more = "")
        {
            folder.Write("data.csv", "region,day,y\n" + string.Concat(counts.Select((count, day) => $"Town,{day},{count}\n")));
            folder.Write("model.toml", $$"""
                parameters = { size = {}, rate = 0 }
                outputs.{{name}}_cases = "size * exp(rate * t)"
                """);
            folder.Write("spec.toml", $$"""
                model = "model.toml"
                data = { file = "data.csv", time_column = "day", count_column = "y", counts = "current" }
                fit.loss = "{{loss}}"
                optimiser = { starts = 2, intervals = false }
                {{more}}
                estimate.size = { from = 0.1, to = 100 }
                """);
            (await WarmSweep.RunInAsync(folder.Root, "run", "spec.toml", "--out", name)).Expect(0);
        }
    }
}
