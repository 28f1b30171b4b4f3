using SweepCluster.Reports.Page;
using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>Which uncertain parameters drive a simulation. The design's first points are reported as the rows of a table are.</summary>
internal sealed class SensitivityReport : IMethodReport
{
    public IEnumerable<OutputFile> Tables(SweepResult result) => Drivers.Of(result) is { } drivers
        ? new SimulationTables(result.Job, drivers.Simulation).Files().Append(new SensitivityFiles(drivers).Csv())
        : [];

    public IEnumerable<JsonField> Fields(SweepResult result) => Drivers.Of(result) is { } drivers
        ? [SimulationJson.Of(result.Job.Model, drivers.Simulation), new SensitivityFiles(drivers).Json()]
        : [];

    public IEnumerable<FigurePlan> Figures(Report report) =>
        Drivers.Of(report.Result) is { } drivers ? new DriverSections(drivers).Plans() : [];

    public IEnumerable<Markup> Sections(Report report, Gallery gallery) =>
        Drivers.Of(report.Result) is { } drivers ? new DriverSections(drivers).For(gallery) : [];

    public Markup Settings(Job job) => Html.Titled(
        "Uncertain parameters", Html.Table("words", ["Parameter", "Distribution"], (job.Sensitivity?.Parameters ?? []).Select(Row)));

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result)
    {
        if (result.Job.Sensitivity is { } options)
        {
            yield return (
                "Sensitivity",
                $"{Words.Counted(options.Samples, "sample")} of a scrambled Sobol sequence. The intervals come from the spread of "
                + $"{Words.Counted(result.Sensitivity!.Replicates, "independent scrambling")}. {Words.Seed(options.Seed)}");
            yield return (
                "What the indices assume",
                "The parameters vary independently, with the distributions above. A parameter may matter only because its range is "
                + "wide, and one that could be fixed may matter outside its range.");
        }
    }

    private static Markup[] Row(UncertainParameter parameter)
    {
        var from = parameter.From is { } least ? $", from {Words.Number(least)}" : "";
        var to = parameter.To is { } most ? $", up to {Words.Number(most)}" : "";
        return [Markup.Code(parameter.Name), Markup.Of($"{Markup.Code(parameter.Distribution)}{from}{to}")];
    }
}
