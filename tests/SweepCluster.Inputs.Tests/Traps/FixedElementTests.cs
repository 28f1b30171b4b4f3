using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Traps;

/// <summary>Of two keys for one element, the one that names more groups wins, whichever tables they stand in.</summary>
public sealed class FixedElementTests : IDisposable
{
    private const string Model = """
        indices = { k = 2, j = "k" }
        parameters = { "level[k]" = {}, "c[k, j]" = 0 }
        outputs.y = "if(t < 2, level[1], level[2]) + sum(k, sum(j, c[k, j] * t^(2 * k + j - 2)))"
        """;

    private const string Spec = """
        model = "model.toml"
        data = { file = "data.csv", time_column = "day", count_column = "y", counts = "current" }

        """;

    private const string EstimateAll = "estimate.\"level[k]\" = { from = 0, to = 10 }\n";
    private const string Likelihood = "fit = { loss = \"normal\", sd = 1 }\n";
    private const string PriorForAll = Likelihood + "posterior.priors.\"level[k]\" = { from = 0, to = 10 }\n";

    private readonly SpecFolder folder = new();

    public FixedElementTests()
    {
        folder.Write("model.toml", Model);
        folder.Write("data.csv", "day,y\n0,3\n1,3\n2,7\n3,7\n4,7\n");
        folder.Write("values.csv", "region,level[1]\nTown,2\n");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("grid.\"level[1]\" = 2")]
    [InlineData("grid.\"level[first]\" = [2]")]
    [InlineData("arrays.\"level[1]\" = 2")]
    [InlineData("region = [{ name = \"Town\", \"level[1]\" = 2 }]")]
    [InlineData("region = [{ name = \"Town\", arrays.\"level[1]\" = 2 }]")]
    [InlineData("region = [{ name = \"Town\" }]\nregions.parameters = \"values.csv\"")]
    public void One_element_of_an_estimated_array_can_be_fixed(string fixing)
    {
        var estimate = Serial.Run(folder.Load(Spec + EstimateAll + fixing)).Regions[0].Estimate!;

        Assert.Equal(2, estimate.Parameters.Single(one => one.Parameter == "level[1]").Value);
        Assert.Equal(7, estimate.Parameters.Single(one => one.Parameter == "level[2]").Value, 0.001);
    }

    [Theory]
    [InlineData(EstimateAll + "grid.\"level[1]\" = [2, 3]", "level[1]=2,3", "level[2]", "")]
    [InlineData("grid.\"level[k]\" = [2, 3]\nestimate.\"level[2]\" = { from = 0, to = 9 }", "level[1]=2,3", "level[2]", "")]
    [InlineData("grid.\"level[k]\" = [2, 3]\narrays.\"level[2]\" = 7", "level[1]=2,3 level[2]=7", "", "")]
    [InlineData(
        "grid.level = 1\nestimate.c = { from = 0, to = 1 }\narrays.\"c[1, j]\" = [4, 5]\ngrid.\"c[2, 2]\" = 6",
        "level[1]=1 level[2]=1 c[2, 2]=6 c[1, 1]=4 c[1, 2]=5",
        "c[2, 1]",
        "")]
    [InlineData(EstimateAll + PriorForAll + "grid.\"level[1]\" = 2", "level[1]=2", "level[2]", "level[2]")]
    [InlineData(EstimateAll + PriorForAll + "grid.\"level[1]\" = [2, 3]", "level[1]=2,3", "level[2]", "level[1] level[2]")]
    [InlineData(PriorForAll + "arrays.\"level[1]\" = 2\ngrid.\"level[2]\" = [6, 7]", "level[2]=6,7 level[1]=2", "", "level[2]")]
    [InlineData(PriorForAll + "arrays.level = [2, 7]", "level[1]=2 level[2]=7", "", "level[1] level[2]")]
    public void The_key_that_names_more_groups_wins_between_tables(string keys, string grid, string estimated, string sampled)
    {
        var job = folder.Load(Spec + keys);

        Assert.Equal(grid, Describe(job.Grid));
        Assert.Equal(estimated, string.Join(' ', job.Estimate.Select(one => one.Parameter)));
        Assert.Equal(sampled, string.Join(' ', job.Posterior?.Priors.Select(prior => prior.Parameter) ?? []));
    }

    [Fact]
    public void An_element_under_a_region_s_arrays_wins_over_its_key_for_the_whole_array()
    {
        var job = folder.Load(Spec + "region = [{ name = \"Town\", level = 1, arrays.\"level[2]\" = 7 }]");

        Assert.Equal("level[1]=1 level[2]=7", Describe(job.Regions[0].Settings));
    }

    [Theory]
    [InlineData("grid.level = 2\nestimate.»level = { from = 0, to = 9 }")]
    [InlineData("grid = { \"level[1]\" = 2, \"level[2]\" = 2 }\nestimate.»level = { from = 0, to = 9 }")]
    public void An_estimate_that_wins_no_element_is_refused(string keys) => folder.Refuses(Spec + keys, "both in the grid and estimated");

    private static string Describe(IEnumerable<Setting> settings) =>
        string.Join(' ', settings.Select(setting => $"{setting.Parameter}={string.Join(',', setting.Values)}"));
}
