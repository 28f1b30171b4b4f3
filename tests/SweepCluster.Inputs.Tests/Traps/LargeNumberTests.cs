using SweepCluster.Inputs.Tests.Specs;

namespace SweepCluster.Inputs.Tests.Traps;

public sealed class LargeNumberTests : IDisposable
{
    private readonly SpecFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("2e15", 2e15)]
    [InlineData("\"2,000,000,000,000,000\"", 2e15)]
    [InlineData("6.02E+23", 6.02e23)]
    public void A_table_of_parameters_takes_them(string text, double expected)
    {
        folder.Write("values.csv", $"region,r0\nNorth,{text}\nSouth,2.5\n");

        var job = folder.Load(SpecFolder.Edit(SpecFolder.Fit, "r0 = [2, 3]\npi_a = 0.5", "pi_a = [0.4, 0.5]\n[regions]\nparameters = \"values.csv\""));

        Assert.Equal(expected, job.Regions[0].Settings.Single(setting => setting.Parameter == "r0").Values.Single());
    }

    [Fact]
    public void A_count_may_be_as_large_as_a_whole_number_is_exact()
    {
        folder.Write("cases.csv", "region,date,new cases\nNorth,2020-03-01,5\nNorth,2020-03-02,2e15\nNorth,2020-03-03,7\n");

        Assert.Contains(folder.Load(SpecFolder.Fit).Regions[0].Observations, one => one.Count == 2e15);
    }

    [Fact]
    public void A_larger_one_is_a_code_or_a_slip_and_is_refused()
    {
        folder.Write("cases.csv", "region,date,new cases\nNorth,2020-03-01,5\nNorth,2020-03-02,9.97e36\nNorth,2020-03-03,7\n");

        Assert.Contains("too large to be a count", Assert.Throws<InputException>(() => folder.Load(SpecFolder.Fit)).Cause);
    }
}
