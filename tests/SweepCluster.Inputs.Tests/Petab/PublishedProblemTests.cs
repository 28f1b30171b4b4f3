using System.Globalization;
using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Petab;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Petab;

/// <summary>Cases of PEtab's test suite, and problems of its benchmark collection.</summary>
public sealed class PublishedProblemTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Cases => ["0001", "0002", "0003", "0005", "0007", "0008", "0011", "0013", "0014", "0019"];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_case_of_the_suite_gives_its_likelihood(string number)
    {
        var solution = File.ReadLines(Repository.SharedPath("petab", "suite", number, $"_{number}_solution.yaml"));
        var llh =
            double.Parse(solution.Single(line => line.StartsWith("llh:", StringComparison.Ordinal))[4..], CultureInfo.InvariantCulture);

        Assert.Equal(-llh, Serial.Run(Case(number)).TotalLoss!.Value, 1e-6);
    }

    [Theory]
    [InlineData("0009")]
    [InlineData("0010")]
    [InlineData("0017")]
    [InlineData("0018")]
    public void A_case_with_pre_equilibration_is_refused_by_name(string number)
    {
        var error = Assert.Throws<InputException>(() => Case(number));

        Assert.Contains("pre-equilibration", error.Cause, StringComparison.Ordinal);
        Assert.Equal(("_measurements.tsv", 2), (Path.GetFileName(error.Place.File), error.Place.Line));
    }

    [Theory]
    [InlineData("Bertozzi")]
    [InlineData("Rahman")]
    [InlineData("Okuonghae")]
    [InlineData("Zhao")]
    [InlineData("Giordano")]
    public void A_problem_gives_its_loss_at_the_nominal_values(string name)
    {
        var expected = Expected(name, "loss_at_nominal");

        Assert.Equal(expected, Serial.Run(Problem(name, nominal: true)).TotalLoss!.Value, Math.Max(0.01, 1e-4 * Math.Abs(expected)));
    }

    [Fact]
    public void A_problem_that_is_stiff_at_its_nominal_values_is_called_so_when_it_runs_out_of_steps()
    {
        var job = Problem("Boehm", nominal: true);

        var result = Serial.Run(job with { Model = job.Model with { MaxSteps = 10_000 } });

        Assert.StartsWith("The model is stiff", result.Skipped.Single().Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_problem_reaches_its_least_loss_from_random_starts() =>
        Assert.InRange(
            Serial.Run(Problem("Bertozzi", nominal: false)).TotalLoss!.Value - Expected("Bertozzi", "least_loss_found"), -0.1, 0.1);

    [Fact]
    public void Conditions_whose_switches_choose_other_parameters_share_none()
    {
        var job = Problem("Zhao", nominal: false);

        Assert.Equal(Expected("Zhao", "parameters"), job.Estimate.Count);
        Assert.DoesNotContain(job.Estimate, parameter => parameter.Shared || parameter.Start is not null);
    }

    private static double Expected(string name, string column)
    {
        var rows = File.ReadLines(Repository.SharedPath("petab", "EXPECTED.tsv")).Select(line => line.Split('\t')).ToList();
        return double.Parse(rows.Single(row => row[0] == name)[Array.IndexOf(rows[0], column)], CultureInfo.InvariantCulture);
    }

    private Job Case(string number) =>
        PetabImport.Write(Repository.SharedPath("petab", "suite", number, $"_{number}.yaml"), folder.Root, nominal: true).Spec.Job;

    private Job Problem(string name, bool nominal) =>
        PetabImport.Write(Directory.GetFiles(Repository.SharedPath("petab", name), "*.yaml").Single(), folder.Root, nominal).Spec.Job;
}
