using SweepCluster.Inputs.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>Fitting problems whose answers come from an independent implementation.</summary>
public sealed class ProblemTests
{
    [Theory]
    [InlineData("flu", 1)]
    [InlineData("ebola", 3)]
    [InlineData("eyam", 1)]
    [InlineData("towns", 3)]
    public void A_problem_is_read_and_planned(string problem, int regions) =>
        Assert.Equal(regions, SpecFile.Load(Repository.SharedPath("problems", problem, "spec.toml")).Sweep.Grids.Count);
}
