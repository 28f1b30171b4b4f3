using System.Text.Json;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Runs;

public sealed class RandomOutputTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_random_fit_reports_its_filter_and_nothing_that_assumes_one_curve()
    {
        folder.Write("counts.csv", "day,cases\n1,4\n2,7\n3,900\n4,5\n");
        folder.Write("model.toml", """
            time = "discrete"
            parameters.rate = { min = 0 }
            let.arrivals = "Poisson(rate)"
            states.N = { initial = 0, change = "arrivals" }
            outputs.cases = { value = "arrivals", initial = 0 }
            """);
        folder.Write("spec.toml", """
            model = "model.toml"
            data = { file = "counts.csv", time_column = "day", counts = "new" }
            fit = { loss = "binomial", chance = "seen" }
            grid = { rate = [5, 10, 20], seen = [0.25, 0.5] }
            random = { particles = 200, runs = 20 }
            """);

        var exit = (await WarmSweep.RunInAsync(folder.Root, "run", "spec.toml", "--out", "out")).Expect(0);

        var result = JsonDocument.Parse(File.ReadAllText(folder.Path("out", "result.json"))).RootElement;
        var region = result.GetProperty("regions")[0];
        var shares = region.GetProperty("filter").GetProperty("observations").EnumerateArray().Select(one => one.GetProperty("loss"));
        var table = File.ReadAllLines(folder.Path("out", "filter.csv"));
        var page = File.ReadAllText(folder.Path("out", "report.html"));
        Assert.Contains("No particle could explain this count of cases: 900 at time 3.", exit.Error, StringComparison.Ordinal);
        Assert.Contains("with a standard error of", exit.Error, StringComparison.Ordinal);
        Assert.InRange(result.GetProperty("total_loss_error").GetDouble(), 0.001, 0.2);
        Assert.Equal(result.GetProperty("total_loss").GetDouble(), shares.Sum(share => share.GetDouble()), 1e-9);
        Assert.Equal("region,date,series,observed,loss,effective_particles,unexplained", table[0]);
        Assert.Equal(["0", "0", "10", "0"], table[1..].Select(row => row.Split(',')[^1]));
        Assert.False(region.TryGetProperty("near_best", out _));
        Assert.Subset(
            Directory.GetFiles(folder.Path("out", "figures")).Select(Path.GetFileNameWithoutExtension).ToHashSet(),
            new HashSet<string?> { "all-fit", "all-particles", "all-loss-shares", "all-surface" });
        Assert.All(["esiduals", "equations exactly", "Within 10", "calibrated"], words => Assert.DoesNotMatch(words, page));
    }
}
