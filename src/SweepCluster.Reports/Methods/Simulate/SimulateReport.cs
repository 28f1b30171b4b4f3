using SweepCluster.Reports.Page;
using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Simulate;

/// <summary>Runs of the model with no data. Its scenarios stand where a fit has regions.</summary>
internal sealed class SimulateReport : IMethodReport
{
    public IEnumerable<OutputFile> Tables(SweepResult result) =>
        Own(result) is { } simulation ? new SimulationTables(result.Job, simulation).Files() : [];

    public IEnumerable<JsonField> Fields(SweepResult result) =>
        Own(result) is { } simulation ? [SimulationJson.Of(result.Job.Model, simulation)] : [];

    public IEnumerable<FigurePlan> Figures(Report report) =>
        Own(report.Result) is { } simulation ? new SimulationFigures(report.Job, simulation.AsShown()).Plans() : [];

    public IEnumerable<Markup> Sections(Report report, Gallery gallery) =>
        Own(report.Result) is null ? [] : new SimulationSections(report.Result).For(gallery);

    public Markup Settings(Job job)
    {
        var arrays = (job.Simulation?.Table?.Columns ?? []).GroupBy(column => ElementName.ArrayOf(column.Parameter));
        return Html.Titled("Table", Html.Table("words", ["Parameter", "Values"], arrays.Select(Row)));
    }

    public IEnumerable<(string Name, string Text)> Facts(SweepResult result) => result.Job.Simulation is { } options
        ? [("Simulation", $"From time 0 to {Words.Number(options.Until)} {result.Job.Model.TimeUnitName()}.")]
        : [];

    /// <summary>The runs of a sensitivity analysis are that method's to report.</summary>
    private static SimulationResult? Own(SweepResult result) => result.Sensitivity is null ? result.Simulation : null;

    /// <summary>The columns of an array share a row.</summary>
    private static Markup[] Row(IEnumerable<Setting> columns)
    {
        var range = new Interval("", columns.Min(column => column.Values.Min()), columns.Max(column => column.Values.Max()));
        return [Markup.Names([.. columns.Select(column => column.Parameter)], most: 3), Markup.Text(Words.Range(range))];
    }
}
