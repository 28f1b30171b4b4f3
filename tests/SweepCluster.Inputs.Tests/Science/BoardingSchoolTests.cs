using SweepCluster.Inputs.Tests.Examples;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>A user's own model against the least squares of an independent implementation.</summary>
public sealed class BoardingSchoolTests
{
    [Fact]
    public void The_example_finds_the_checked_fit_to_the_step_of_its_grid()
    {
        var best = ExampleFolder.Result("boarding-school").Regions[0].Best;

        Assert.Equal(1.6998, best.Value("beta"), 0.001);
        Assert.Equal(0.4469, best.Value("gamma"), 0.001);
        Assert.Equal(16.635, best.Loss, 3);
    }

    [Fact]
    public void A_finer_grid_and_step_find_every_checked_digit()
    {
        var best = ExampleFolder.Run(
            "boarding-school",
            ("[grid]", "[integration]\nstep = 0.05\n\n[grid]"),
            ("from = 1, to = 2.5, step = 0.001", "from = 1.69, to = 1.71, step = 0.0001"),
            ("from = 0.2, to = 0.8, step = 0.001", "from = 0.44, to = 0.45, step = 0.0001")).Regions[0].Best;

        Assert.Equal((1.6998, 0.4469), (best.Value("beta"), best.Value("gamma")));
    }
}
