using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Tests.Examples;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>a-sir, seair and seir against the values of an independent implementation.</summary>
public sealed class AsymptomaticTests
{
    [Theory]
    [InlineData("A-SIR", 7.5075, 35.21)]
    [InlineData("plain SIR", 3.003, 49.19)]
    public void Gaetas_reproduction_number_starts_and_falls_below_1_as_checked(string scenario, double start, double day)
    {
        var result = ExampleFolder.Run("a-sir", ("until = 200", "until = 60\nevery = 0.05"));

        var numbers = result.Run(scenario).Trajectory.Named("r_t").ToList();
        var after = numbers.FindIndex(number => number < 1);
        var share = (numbers[after - 1] - 1) / (numbers[after - 1] - numbers[after]);
        Assert.Equal(start, result.Run(scenario).R0, 4);
        Assert.Equal(day, double.Lerp(result.Simulation!.Times[after - 1], result.Simulation.Times[after], share), 2);
    }

    [Fact]
    public void By_day_200_nine_in_ten_have_been_removed_without_being_registered()
    {
        var trajectory = ExampleFolder.Result("a-sir").Run("A-SIR").Trajectory;

        Assert.Equal(0.09998, trajectory.Named("R")[200] / 6e7, 5);
        Assert.Equal(0.89953, trajectory.Named("U")[200] / 6e7, 5);
    }

    [Fact]
    public void The_naive_reproduction_number_is_right_for_plain_SIR_and_wrong_for_A_SIR()
    {
        var (plain, hidden) = (
            ExampleFolder.Result("a-sir").Run("plain SIR").Trajectory, ExampleFolder.Result("a-sir").Run("A-SIR").Trajectory);

        Assert.Equal(plain.Named("r_t"), plain.Named("r_naive"), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(3.003, hidden.Named("r_naive")[0], 4);
        Assert.True(hidden.Named("r_naive")[200] > 2 && hidden.Named("r_t")[200] < 0.01);
    }

    [Fact]
    public void The_fit_to_Italy_lies_inside_its_grid_and_follows_the_counts()
    {
        var italy = ExampleFolder.Result("a-sir-italy").Regions[0];

        // SciPy gives this loss at the best point of the grid, and these values as the least squares without a grid.
        Assert.Equal(1_516.445, italy.Best.Loss, 3);
        foreach (var (parameter, value) in new[] { ("alpha", 3.622e-9), ("mu_1", 0.512), ("mu_2", 0.201), ("initial_i", 779) })
        {
            var range = italy.NearBest.Ranges.Single(range => range.Parameter == parameter);
            Assert.InRange(value, range.Low, range.High);
        }

        Assert.All(italy.Findings, finding =>
        {
            var (name, from, to) = finding.Range!;
            var estimate = italy.Estimate!.Parameters.Single(one => one.Parameter == name).Value;
            Assert.True(from < estimate && estimate < to, $"{name} is on the edge of its range.");
        });
    }

    [Theory]
    [InlineData("no measures (p = 0.25)", 0.06336, 0.607, 80_416)]
    [InlineData("distancing (p = 0.25)", 0.04623, 0.736, 72_717)]
    [InlineData("no measures (p = 0.85)", 0.05579, 0.635, 77_936)]
    [InlineData("distancing (p = 0.85)", 0.00237, 2.813, 13_307)]
    [InlineData("release (p = 0.85, release = 0.5)", 0.05551, 1.038, 77_848)]
    [InlineData("testing (p = 0.85, z = 0.25)", 0.03797, 0.736, 70_605)]
    public void A_SEAIR_scenario_has_its_checked_peak_and_size(string name, double peak, double years, double infections)
    {
        var run = ExampleFolder.Result("seair").Run(name);

        Assert.Equal(peak, run.Peak, 5);
        Assert.Equal(years, run.PeakTime, 3);
        Assert.Equal(infections, run.FinalSize * 100_000, 0);
    }

    [Theory]
    [InlineData("distancing (p = 0.25)", 1.779)]
    [InlineData("distancing (p = 0.85)", 1.119)]
    public void Distancing_gives_the_checked_R0(string name, double r0) => Assert.Equal(r0, ExampleFolder.Result("seair").Run(name).R0, 3);

    [Fact]
    public void SEIR_needs_the_checked_transmission_rate_for_an_R0_of_2()
    {
        Assert.Equal(2, Simulate("seir", "r0 = 2").R0, 9);
        Assert.True(Simulate("seir", "beta = 73.145").R0 < 2 && Simulate("seir", "beta = 73.155").R0 > 2);
    }

    [Fact]
    public void SEIR_is_SEAIR_without_asymptomatic_cases() => Assert.Equal(
        Simulate("seair", "p = 0\nbeta_1 = 73.15\ngamma_i = 36.5").Trajectory.Named("infectious"),
        Simulate("seir", "beta = 73.15").Trajectory.Named("infectious"),
        (a, b) => Math.Abs(a - b) < 1e-12);

    [Theory]
    [InlineData("a-sir", "", "S I J R U", 6e7 + 1_000)]
    [InlineData("seair", "mu_d = 0\nz = 0.3", "S E A1 A2 I R", 1)]
    [InlineData("seir", "mu_d = 0", "S E I R", 1)]
    public void Without_deaths_from_the_disease_the_population_is_conserved(string model, string grid, string states, double total)
    {
        var trajectory = Simulate(model, grid, until: model == "a-sir" ? 200 : 2).Trajectory!;

        Assert.All(
            Enumerable.Range(0, trajectory[0].Values.Count),
            row => Assert.Equal(total, states.Split(' ').Sum(state => trajectory.Named(state)[row]), total * 1e-12));
    }

    private static Run Simulate(string model, string grid, double until = 1)
    {
        using var folder = new SpecFolder();
        return Serial.Run(folder.Load($"model = \"{model}\"\nsimulate.until = {until}\n[grid]\n{grid}")).Simulation!.Runs[0];
    }
}
