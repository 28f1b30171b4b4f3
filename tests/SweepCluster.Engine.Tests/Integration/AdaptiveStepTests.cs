using SweepCluster.Engine.Models;
using SweepCluster.Engine.Tests.Estimating;

namespace SweepCluster.Engine.Tests.Integration;

public sealed class AdaptiveStepTests
{
    private static ModelDefinition Model(double tolerance, params State[] states) =>
        Fits.Curve("X") with { Tolerance = tolerance, States = states };

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-7)]
    [InlineData(1e-10)]
    public void The_error_of_a_quick_oscillation_follows_the_tolerance(double tolerance)
    {
        var model = Model(tolerance, new("X", "0", "5 * V") { CanBeNegative = true }, new("V", "1", "-5 * X") { CanBeNegative = true });

        var error = Fits.Truth(model, "y", 10).Select((value, i) => Math.Abs(value - Math.Sin(5 * (i + 1)))).Max();

        Assert.InRange(error, 0.01 * tolerance, 100 * tolerance);
    }

    [Theory]
    [InlineData("if(t > 2.3 and t < 2.31, 100, 0)", 1)]
    [InlineData("if(mod(t, 1.5) < 0.01, 100, 0)", 4)]
    [InlineData("floor(t / 1.2)", 1.2 + 2.4 + 3.6 + 0.8)]
    public void Steps_stop_at_known_times_of_change_however_brief(string rate, double atFive)
    {
        var curve = Fits.Truth(Model(1e-3, new State("X", "0", rate)), "y", 5);

        Assert.Equal(atFive, curve[^1], 1e-9);
    }
}
