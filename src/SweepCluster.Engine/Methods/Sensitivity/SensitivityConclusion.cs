using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>Turns the tallies into the result. The first runs are simulated again, for their bands and trajectories.</summary>
internal sealed class SensitivityConclusion(Plan plan, DesignLayout layout, SimulatorPool pool)
{
    /// <summary>Runs × steps × states and outputs for all bands, which take a second or two.</summary>
    private const double BandWork = 2e9;

    private const int LeastBandRuns = 128;

    /// <summary>An interval cannot rest on a value that is drawn at fewer points than this.</summary>
    private const int FewPoints = 10;

    private readonly SensitivityWarnings warnings = new(plan, layout, pool);
    private readonly ScenarioValues scenarioValues = new(plan);
    private readonly List<SensitivityAnalysis> analyses = [];
    private readonly HashSet<string> unused = [.. new IdleParameters(plan).Everywhere];

    private int BandRuns => (int)Math.Min(
        layout.SampleSize, Math.Clamp(BandWork / layout.WorkOfRun / layout.Analyses, LeastBandRuns, CompiledModel.MaxLanes));

    private bool HasBandsLeft =>
        analyses.Count < layout.Bands.Points && (double)analyses.Count * BandRuns * layout.WorkOfRun < BandWork;

    /// <param name="tallies">Of every scenario.</param>
    public SweepResult AddTo(SweepResult result, SensitivityTally[] tallies)
    {
        foreach (var (scenario, tally) in plan.Regions.Zip(tallies))
        {
            warnings.CheckSettings(scenario, hasPoints: tally.Points > 0);
            for (var gridPoint = 0L; gridPoint < scenario.Grid.Combinations; gridPoint++)
            {
                if (tally.ReplicatesAt(gridPoint) is [_, ..] replicates)
                {
                    analyses.Add(Analyse(scenario, gridPoint, replicates, tally.SampleAt(gridPoint)));
                }
            }
        }

        return result with
        {
            Simulation = layout.Summaries.ResultOf(plan, [.. analyses.SelectMany(one => one.Sample)], warnings.Summarise(analyses)),
            Sensitivity = new(analyses, layout.Replicates),
        };
    }

    /// <param name="summaries">Of each run of the sample.</param>
    private SensitivityAnalysis Analyse(RegionPlan scenario, long gridPoint, BlockSums[] replicates, double[][] summaries)
    {
        var design = new Design(layout, scenario, gridPoint);
        var runner = new DesignRunner(plan, layout, scenario, pool);
        DesignRun[] sample = [.. Enumerable.Range(0, summaries.Length).Select(design.RunA)];
        var axes = scenario.Grid.Describe(gridPoint);
        var name = Run.NameOf(scenario.Name, axes);
        var correlations = new RankCorrelations(
            [.. layout.Options.Parameters.Select((_, input) => Array.ConvertAll(sample, run => run.Values[axes.Length + input]))]);
        HashSet<string> rare = [.. scenario.Free.Parameters.Where(IsRare).Select(parameter => parameter.Name)];
        warnings.AddRare(name, rare);
        QuantitySensitivity Describe(SummaryColumn column, int quantity)
        {
            var values = Array.ConvertAll(summaries, run => run[quantity]);
            var estimates = new IndexEstimates(replicates.Select(sums => sums.Quantities[quantity]), layout, scenario.Steps)
            {
                Rare = rare,
                Unused = unused,
            };
            warnings.CheckTail(name, column, estimates);
            return estimates.Describe(column, OrderStatistics.SpreadOf(values), correlations.With(values));
        }

        var failed = replicates.Sum(sums => sums.Failed);
        var (point, run) = Math.DivRem(replicates.Min(sums => sums.FirstFailed), layout.RunsOfPoint);
        if (HasBandsLeft)
        {
            warnings.CheckRuns(name, scenario, runner, sample[..BandRuns], summaries);
        }

        return new(scenario.Name, axes, [.. layout.Summaries.All.Select(Describe)], RunsOf(scenario, runner, sample, summaries))
        {
            Runs = replicates.Sum(sums => sums.Runs),
            Failed = failed,
            FirstFailure = failed == 0 ? null : warnings.WhyFails(scenario, runner, design.RunsOf((int)point)[run]),
            Bands = HasBandsLeft ? layout.Bands.Of(runner.Start(sample[..BandRuns])) : [],
            RunsInBands = HasBandsLeft ? BandRuns : 0,
        };
    }

    /// <summary>Whether an uncertain parameter has one value in nearly all runs, so that A and B seldom differ in it.</summary>
    private bool IsRare(FreeParameter parameter)
    {
        var tail = Math.Min((double)FewPoints / layout.Options.Samples, 0.1);
        return parameter.Distribution is { } own && own.Quantile(tail) == own.Quantile(1 - tail) && !unused.Contains(parameter.Name);
    }

    private Run[] RunsOf(RegionPlan scenario, DesignRunner runner, DesignRun[] sample, double[][] summaries)
    {
        // The analyses share the trajectories evenly.
        var wanted = plan.Job.Simulation!.Trajectories;
        var share = analyses.Count < wanted ? (int)Math.Clamp(wanted / layout.Analyses, 1, sample.Length) : 0;
        List<Column[]> trajectories =
        [
            .. sample[..share].Chunk(runner.BatchSize)
                .SelectMany(batch => Trajectories.Of(runner.Start(batch), plan.Model, scenario.Inputs.Rows)),
        ];
        Run RunAt(DesignRun run, int point)
        {
            AxisValue[] values = [.. scenario.Free.Parameters.Select((parameter, axis) => new AxisValue(parameter.Name, run.Values[axis]))];
            var own = summaries[point];
            return new(scenario.Name, values, own[0], own[1], own[2], own[3], trajectories.ElementAtOrDefault(point))
            {
                Number = plan.Model.IsRandom ? point + 1 : null,
                Summaries = own,
                ScenarioValues = scenarioValues.At(scenario.Free.Kernels, scenario.Inputs, run.Values),
            };
        }

        return [.. sample.Select(RunAt)];
    }
}
