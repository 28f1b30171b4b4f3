using SweepCluster.Inputs.Tests.Specs;

namespace SweepCluster.Inputs.Tests.Traps;

public sealed class LongSimulationTests : IDisposable
{
    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("days", "20000", "20001")]
    [InlineData("weeks", "2857", "2858")]
    [InlineData("years", "54.75", "55")]
    [InlineData("years", "2054-10-04", "2054-10-05")]
    public void A_simulation_keeps_the_limit_on_days(string unit, string longest, string tooLong)
    {
        const string Spec = "model = \"model.toml\"\n[simulate]\nstart = 2000-01-01\nevery = 10\nuntil = ";
        folder.Write("model.toml", $"time = \"continuous\"\nunit = \"{unit}\"\nstates.X = {{ initial = 1, change = 1 }}");

        Assert.NotNull(folder.Load(Spec + longest).Simulation);
        folder.Refuses($"{Spec}»{tooLong}", "20,000 days at most");
    }
}
