using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.OdeSolvers;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Tests.Reference;
using SweepCluster.Testing;

namespace SweepCluster.Engine.Tests.Integration;

public sealed class RungeKuttaTests
{
    private const int Days = 60;

    [Fact]
    public void Halving_the_step_divides_the_error_by_sixteen()
    {
        // The logistic curve, with a rate that changes in time.
        static double Error(double step)
        {
            var model = Kinds.ContinuousSir with
            {
                Step = step,
                States = [new("I", "0.01", "(0.2 + 0.01 * t) * I * (1 - I)")],
                Lets = [],
                Outputs = [],
                Roles = new(),
            };
            var exact = 1 / (1 + (99 * Math.Exp(-((0.2 * 15) + (0.005 * 15 * 15)))));
            return Math.Abs(Simulate(model).Runs[0].Trajectory!.Named("I")[15] - exact);
        }

        Assert.All([0.5, 0.25, 0.125], step => Assert.InRange(Math.Log2(Error(step) / Error(step / 2)), 3.85, 4.1));
    }

    [Fact]
    public void The_kernel_agrees_with_MathNets_solver()
    {
        var expected = RungeKutta.FourthOrder(
            Vector<double>.Build.Dense([199_990, 10, 0]),
            0,
            Days,
            (4 * Days) + 1,
            (_, y) => Vector<double>.Build.Dense([-0.5 * y[0] * y[1] / 2e5, (0.5 * y[0] * y[1] / 2e5) - (0.2 * y[1]), 0.2 * y[1]]));

        var trajectory = Simulate(Kinds.ContinuousSir).Runs[0].Trajectory!;

        Assert.All(Enumerable.Range(0, Days + 1), day =>
            Assert.Equal(expected[4 * day], trajectory.Take(3).Select(state => state.Values[day]), (a, b) => Math.Abs(a - b) <= 1e-11 * a));
    }

    [Fact]
    public void A_closed_model_keeps_its_population_and_a_flow_adds_up_to_what_has_moved()
    {
        var trajectory = Simulate(Kinds.ContinuousSir).Runs[0].Trajectory!;

        Assert.All(Enumerable.Range(0, Days + 1), day => Assert.Equal(200_000, trajectory.Take(3).Sum(state => state.Values[day]), 1e-8));
        Assert.Equal((199_990 - trajectory.Named("S")[Days]) / 2, trajectory.Named("cases").Skip(1).Sum(), 1e-8);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0.02, false)]
    public void A_step_is_flagged_when_halving_it_moves_the_best_curve(double step, bool isFlagged)
    {
        var job = new Job
        {
            Model = Kinds.ContinuousSir with { Step = step },
            Grid = [new("beta", [2.5])],
            Regions = [Samples.Region("Town", 1)],
        };

        Assert.Equal(isFlagged, Serial.Run(job).Regions[0].Warnings.Any(warning => warning.Kind == WarningKind.IntegrationStep));
    }

    private static SimulationResult Simulate(Models.ModelDefinition model) =>
        Serial.Run(new() { Model = model, Simulation = new(Days, [new("only", [])]) }).Simulation!;
}
