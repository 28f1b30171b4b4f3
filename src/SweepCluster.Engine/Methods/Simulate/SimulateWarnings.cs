using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Simulate;

/// <summary>Says each kind of fault once, for the first run or scenario that has it, and counts the others.</summary>
/// <param name="runs">How many the whole simulation has.</param>
internal sealed class SimulateWarnings(Plan plan, RunLayout layout, SimulatorPool pool, long runs)
{
    /// <summary>Of more runs than this, about as many are checked, and also each that has a trajectory or lacks a summary.</summary>
    private const double MostChecked = 20_000;

    /// <summary>Of a random model's points, about this many are checked, and also the first and last of each scenario.</summary>
    private const double MostRandomPoints = 30;

    /// <summary>Its multiples spread evenly between whole numbers, in step with no axis.</summary>
    private const double GoldenRatio = 1.618033988749895;

    /// <summary>Of the random runs that failed, and of the suspect ones, about this many are run again to find the cause.</summary>
    private const int MostTraced = 100;

    private readonly List<(string Where, DrawFault Fault)> ofDraws = [];
    private readonly List<(string Where, RunFault Fault)> ofRuns = [];
    private readonly List<(string Where, Warning Warning)> ofScenarios = [];
    private long failed;
    private long suspect;

    /// <param name="results">The scenario's runs, each with its point.</param>
    public void Check(RegionPlan scenario, IReadOnlyList<(long Point, Run Run)> results)
    {
        if (results.Count == 0)
        {
            ofScenarios.Add((scenario.Name, new(WarningKind.Data, null, scenario.WhyGridIsEmpty())));
            return;
        }

        var chosen = results.Where(one => IsChecked(one.Point, one.Run)).ToList();
        var faults = new RunCheck(pool, scenario.Kernels, scenario.Inputs).Of(chosen.Select(one => scenario.Grid.ValuesOf(one.Point)));
        foreach (var ((point, _), ofRun) in chosen.Zip(faults))
        {
            ofRuns.AddRange(ofRun.Select(fault => (layout.NameOf(scenario, point), fault)));
        }

        // The run with the highest peak is the likeliest to need a shorter step. One that has blown up counts as highest.
        var steepest = results.MaxBy(one => double.IsNaN(one.Run.Peak) ? double.PositiveInfinity : one.Run.Peak).Point;
        var series = plan.Model.FindSeries(plan.Model.Definition.Roles.Peak) ?? plan.Series[0].Output;
        var step = StepCheck.Of(pool, scenario, series, scenario.Grid.ValuesOf(steepest), "a run's");
        ofScenarios.AddRange(SettingWarnings.Of(scenario).Prepend(step).OfType<Warning>().Select(warning => (scenario.Name, warning)));
    }

    /// <summary>For a random model, whose tiles have marked the runs that are worth a look.</summary>
    public void Check(RegionPlan scenario, SimulateTally tally, RandomRuns random)
    {
        string NameOf(long id) => $"{layout.NameOf(scenario, id / layout.RunsOfPoint)}, run {id % layout.RunsOfPoint + 1}";

        foreach (var id in tally.Suspect.Take((int)Math.Max(0, MostTraced - suspect)))
        {
            var check = new RunCheck(pool, scenario.Kernels, scenario.Inputs);
            var curves = Trajectories.Trace(random.ToTrace([id]), plan.Model, scenario.Inputs.Rows)[0];
            ofRuns.AddRange(check.OfCurves(curves).Select(fault => (NameOf(id), fault)));
        }

        foreach (var id in tally.Failed.Take(failed < MostTraced ? MostTraced : 1))
        {
            if (random.FaultOf(id) is { } fault)
            {
                ofDraws.Add((NameOf(id), fault));
            }
        }

        failed += tally.Failed.Count;
        suspect += tally.Suspect.Count;
        var ofSettings = tally.Points > 0 ? SettingWarnings.Of(scenario) : [new(WarningKind.Data, null, scenario.WhyGridIsEmpty())];
        long[] points = [.. tally.Runs.Keys.Select(id => id / layout.RunsOfPoint).Distinct()];
        var ofModel = points.Where((_, i) => i == points.Length - 1 || i * GoldenRatio % 1 < MostRandomPoints / layout.Points)
            .SelectMany(point => RandomWarnings.Of(pool, scenario, scenario.Grid.ValuesOf(point)))
            .DistinctBy(warning => (warning.Kind, warning.Parameter));
        ofScenarios.AddRange(ofSettings.Concat(ofModel).Select(warning => (scenario.Name, warning)));
    }

    public IEnumerable<Warning> Summarise()
    {
        foreach (var (i, (where, fault)) in ofDraws.DistinctBy(one => one.Fault.Place).Index())
        {
            var bias = failed < runs ? ", so the chances and quantiles are those of the other runs, and may be biased" : "";
            var share = $" In all, {failed:N0} of {runs:N0} runs stop. They have no summaries{bias}. Keep the value in range, as with "
                + "min and max.";
            yield return new(WarningKind.Run, null, $"{where}: The run stops {fault}.{(i == 0 ? share : "")}");
        }

        var finals = layout.Summaries.Finals.Length;
        var outputs = plan.Model.Outputs.Count();
        if (finals < outputs)
        {
            yield return new(
                WarningKind.Data,
                null,
                $"The summaries have the last values of {finals:N0} of the {outputs:N0} outputs, since "
                + $"{RunLayout.MostFinalValues:N0} is the most over all runs. For the others, use fewer runs.");
        }

        var atLeast = (plan.Model.IsRandom ? suspect > MostTraced : runs > MostChecked) ? "at least " : "";
        var repeated = RepeatedWarnings.OfRuns(ofRuns, count => $"{atLeast}{count:N0} of {runs:N0} runs")
            .Concat(RepeatedWarnings.OfScenarios(ofScenarios, $"{plan.Regions.Count:N0} scenarios"));
        foreach (var warning in repeated)
        {
            yield return warning;
        }
    }

    private bool IsChecked(long point, Run run)
    {
        var roles = plan.Model.Definition.Roles;
        return run.Trajectory is not null
            || (roles.Peak is not null && !double.IsFinite(run.Peak))
            || (roles.Infected is not null && !double.IsFinite(run.FinalSize))
            || point * GoldenRatio % 1 < MostChecked / runs;
    }
}
