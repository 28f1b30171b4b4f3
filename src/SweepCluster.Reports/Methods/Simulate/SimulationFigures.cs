using SweepCluster.Reports.Simulations;

namespace SweepCluster.Reports.Methods.Simulate;

/// <summary>
/// Chooses a simulation's figures. The overview compares every point if there are few, and otherwise the scenarios that are a single
/// point. Where ensembles are compared, the means of their runs stand in for them.
/// </summary>
internal sealed class SimulationFigures
{
    private readonly Job job;
    private readonly SimulationResult simulation;
    private readonly SimulationResult points;
    private readonly List<RunSummary> summaries;
    private readonly TrajectoryFigures trajectories;
    private readonly EnsembleFigures spreads;

    public SimulationFigures(Job job, SimulationResult simulation)
    {
        this.job = job;
        this.simulation = simulation;
        points = simulation.Means();
        summaries = RunSummary.Shown(job.Model, simulation);
        trajectories = new(job.Model, points);
        spreads = new(job.Model, simulation, summaries);
    }

    public IEnumerable<FigurePlan> Plans()
    {
        var scenarios = points.Scenarios().Take(job.Report.Figures).ToList();
        var compared = scenarios.Where(IsInOverview).SelectMany(runs => runs).Chunk(Palette.Pens.Count)
            .Where(few => few.Length > 1 || !simulation.HasEnsembles());
        var ofPoints = simulation.HasEnsembles() ? summaries.ConvertAll(summary => summary.AsMean()) : summaries;
        return
        [
            new(null, spreads.Overview),
            new(null, () => simulation.IsRandom() ? [] : SummaryFigures.Bars(summaries, simulation.Runs)),
            new(null, () => compared.SelectMany(few => trajectories.Compared("", few))),
            .. scenarios.Select(runs =>
                new FigurePlan(runs[0].Scenario, () => Curves(runs).Concat(new SummaryFigures(job.Model, runs).Of(ofPoints)))),
        ];
    }

    private bool IsInOverview(List<Run> ofScenario) => ofScenario.Count == 1 || points.Runs.Count <= Palette.Pens.Count;

    private IEnumerable<Figure> Curves(List<Run> ofScenario)
    {
        var name = ofScenario[0].Scenario;
        var ensembles = simulation.Ensembles.Where(ensemble => ensemble.Runs[0].Scenario == name).ToList();
        if (!IsInOverview(ofScenario))
        {
            // Of the ensembles that have bands, the one in the middle is likelier to be typical than one at an edge.
            var middle = ensembles.Skip(ensembles.Count(ensemble => ensemble.Bands.Count > 0) / 2).Take(1);
            return trajectories.Compared(name, ofScenario).Concat(middle.SelectMany(spreads.Of));
        }

        return simulation.HasEnsembles()
            ? ensembles.SelectMany(spreads.Of)
            : ofScenario.Where(run => run.Trajectory is not null).SelectMany(trajectories.OfOneRun);
    }
}
