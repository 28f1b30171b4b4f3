using System.Globalization;
using System.Text.Json;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Tests.Examples;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>Specs whose answers come from an independent implementation. Their counts are ECDC's, as published on 3 May 2020.</summary>
public sealed class ReferenceSpecTests
{
    private static readonly string Folder = Repository.Path("tests", "SweepCluster.Inputs.Tests", "Science", "Reference");

    public static TheoryData<string> Names =>
        [.. Directory.GetFiles(Folder, "*.toml").Select(path => Path.GetFileNameWithoutExtension(path))];

    internal static Job Load(string name) => SpecFile.Load(Path.Combine(Folder, $"{name}.toml")).Job;

    [Theory]
    [MemberData(nameof(Names))]
    public void A_reference_spec_gives_its_expected_answer(string name) => AssertExpected(name, Serial.Run(Load(name)));

    [Fact]
    public void The_papers_example_gives_the_reference_answer_too() => AssertExpected("paper", ExampleFolder.Result("paper"));

    [Theory]
    [InlineData("uk-half-life-8", 0.996, 0.1598)]
    [InlineData("uk-half-life-6", 0.996, 0.1928)]
    [InlineData("uk-to-3-may", 0.995, 0.1398)]
    public void The_authors_own_UK_fits_come_out(string name, double unrecorded, double transmission)
    {
        var best = Serial.Run(Load(name)).Regions[0].Best;

        Assert.Equal(unrecorded, best.Value("pi_a"));
        Assert.Equal(transmission, best.Value("beta_l"), 4);
    }

    private static void AssertExpected(string name, SweepResult result)
    {
        using var json = JsonDocument.Parse(File.ReadAllText(Path.Combine(Folder, $"{name}.expected.json")));
        var regions = json.RootElement.GetProperty("regions").EnumerateArray().ToList();

        Assert.Equal(regions.Select(region => region.GetProperty("name").GetString()), result.Regions.Select(region => region.Region.Name));
        foreach (var (expected, region) in regions.Zip(result.Regions))
        {
            Assert.Equal(expected.GetProperty("days").GetInt32(), region.Fit.Count);
            Assert.Equal(expected.GetProperty("points").GetInt64(), region.Points);
            Assert.Equal(expected.GetProperty("within_10_percent").GetInt64(), region.NearBest.Points);
            AssertClose(expected.GetProperty("best").GetProperty("loss"), region.Best.Loss, 1e-9);

            // Only beta_l is computed. Every other value is one of the grid's, to the last bit.
            Assert.All(
                expected.GetProperty("best").GetProperty("parameters").EnumerateObject(),
                parameter => AssertClose(parameter.Value, region.Best.Value(parameter.Name), parameter.Name == "beta_l" ? 1e-12 : 0));
            Assert.All(
                expected.GetProperty("pi_a_profile").EnumerateObject(),
                entry =>
                    AssertClose(entry.Value, region.Profile("pi_a").LossAt(double.Parse(entry.Name, CultureInfo.InvariantCulture)), 1e-9));
        }
    }

    private static void AssertClose(JsonElement expected, double actual, double relative) =>
        Assert.Equal(expected.GetDouble(), actual, relative * Math.Abs(expected.GetDouble()));
}
