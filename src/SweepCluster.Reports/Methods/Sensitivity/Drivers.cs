using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Sensitivity;

/// <summary>A finished sensitivity analysis, arranged for the files, the page and the terminal.</summary>
internal sealed class Drivers
{
    private Drivers(SweepResult result)
    {
        Job = result.Job;
        Result = result.Sensitivity!;
        Ensemble[] ensembles = [.. Result.Analyses.Select(AsEnsemble)];
        Simulation = result.Simulation! with { Runs = [.. ensembles.SelectMany(ensemble => ensemble.Runs)], Ensembles = ensembles };
        Summaries = RunSummary.Meaningful(Job.Model, Simulation);
        var telling = Summaries.FindAll(summary => !IsRepeat(summary));
        var shown = RunSummary.Shown(Job.Model, Simulation).Select(summary => summary.Column).ToHashSet();
        telling = [.. telling.OrderByDescending(summary => shown.Contains(summary.Column))];
        Rankings = [.. Result.Analyses.Select(analysis => new Ranking(telling.Select(one => new Quantity(one, analysis)), Options))];
        Overall = Rankings is [var only] ? only : new(Rankings.SelectMany(ranking => ranking.All), Options);
    }

    public Job Job { get; }

    public SensitivityOptions Options => Job.Sensitivity!;

    public SensitivityResult Result { get; }

    /// <summary>With each analysis's sample as an ensemble, whose rows are the first points of the design.</summary>
    public SimulationResult Simulation { get; }

    /// <summary>The quantities of the files.</summary>
    public List<RunSummary> Summaries { get; }

    /// <summary>One for each analysis.</summary>
    public IReadOnlyList<Ranking> Rankings { get; }

    /// <summary>Over all analyses.</summary>
    public Ranking Overall { get; }

    public static Drivers? Of(SweepResult result) => result.Sensitivity is null ? null : new(result);

    private static Ensemble AsEnsemble(SensitivityAnalysis analysis)
    {
        Run AsRow(Run run, int index)
        {
            var values = run.Axes.Skip(analysis.Axes.Count).Concat(run.ScenarioValues);
            return run with
            {
                Axes = analysis.Axes,
                Row = new(index, index + 1, null),
                Number = run.Number is null ? null : 1,
                ScenarioValues = [.. values.DistinctBy(value => value.Parameter)],
            };
        }

        return new([.. analysis.Sample.Select(AsRow)], [.. analysis.Quantities.Select(quantity => quantity.Spread)])
        {
            Bands = analysis.Bands,
            RunsInBands = analysis.RunsInBands,
        };
    }

    /// <summary>Whether a summary is only the final size again, or an uncertain parameter itself.</summary>
    private bool IsRepeat(RunSummary summary) => summary.Kind == SummaryKind.R0
        ? Options.Parameters.Any(parameter => parameter.Name == Job.Model.Roles.R0)
        : Simulation.Summaries[summary.Column].Output is { } output && output == Job.Model.Roles.Infected;
}
