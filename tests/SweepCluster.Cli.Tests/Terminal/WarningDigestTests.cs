using SweepCluster.Cli.Summaries;
using SweepCluster.Engine.Results;
using SweepCluster.Testing;

namespace SweepCluster.Cli.Tests.Terminal;

public sealed class WarningDigestTests
{
    private static readonly SweepResult Fit = Serial.Run(Samples.Job(regions: 1));

    [Fact]
    public void No_region_is_given_the_figures_of_another()
    {
        var result =
            Warned(WarningKind.Data, ("France", "3 days are missing."), ("Spain", "8 days are missing."), ("Italy", "3 days are missing."));

        Assert.Equal(
            ["France: 3 days are missing. Likewise Italy. The report has more of this kind, for Spain."], WarningDigest.Of(result));
    }

    [Theory]
    [InlineData(WarningKind.OpenParameter)]
    [InlineData(WarningKind.Survey)]
    public void What_the_findings_say_is_not_also_a_warning(WarningKind kind) =>
        Assert.Empty(WarningDigest.Of(Warned(kind, ("France", "Something."))));

    [Fact]
    public void A_misfit_is_among_the_findings() => Assert.Contains(
        "The model does not follow the data, so its intervals should not be trusted.",
        Summary.Findings(Warned(WarningKind.Misfit, ("France", "Something."))));

    private static SweepResult Warned(WarningKind kind, params (string Region, string Message)[] warnings) => Fit with
    {
        Regions =
        [
            .. warnings.Select(warning => Fit.Regions[0] with
            {
                Region = Fit.Regions[0].Region with { Name = warning.Region },
                Warnings = [new(kind, null, warning.Message)],
            }),
        ],
    };
}
