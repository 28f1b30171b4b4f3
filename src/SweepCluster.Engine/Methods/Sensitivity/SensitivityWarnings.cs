using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;
using SweepCluster.Engine.Summarising;

namespace SweepCluster.Engine.Methods.Sensitivity;

/// <summary>Says where the runs of a design have failed, or where its indices cannot be taken at their word.</summary>
internal sealed class SensitivityWarnings(Plan plan, DesignLayout layout, SimulatorPool pool)
{
    /// <summary>Of an analysis's first runs, so many are traced again to look for faults.</summary>
    private const int MostChecked = 256;

    /// <summary>Random runs are traced so many at a time, since their curves are kept.</summary>
    private const int TracedTogether = 32;

    /// <summary>A warning names no more parameters than this.</summary>
    private const int MostNamed = 12;

    private readonly List<(string Where, RunFault Fault)> ofRuns = [];
    private readonly List<(string Where, Warning Warning)> ofScenarios = [];
    private readonly List<(string Where, Warning Warning)> ofAnalyses = [];
    private readonly List<(string Where, Warning Warning)> ofRare = [];
    private readonly List<(string Where, SummaryColumn Column, double Share)> heavyTails = [];
    private int checkedRuns;

    public void CheckSettings(RegionPlan scenario, bool hasPoints)
    {
        var bound = scenario.Kernels.Bound;
        var displaced = scenario.Free.Parameters.Where(one => one.Distribution is not null && bound.IsDisplaced[one.Index]).Select(one =>
            new Warning(WarningKind.Data, one.Name, $"{one.Name} has no effect, because {BindingChecks.WhyDisplaced(bound, one.Index)}."));
        var all = hasPoints ? SettingWarnings.Of(scenario).Concat(displaced) : [new(WarningKind.Data, null, scenario.WhyGridIsEmpty())];
        ofScenarios.AddRange(all.Select(warning => (scenario.Name, warning)));
    }

    /// <param name="summaries">Of the same runs, and perhaps of more.</param>
    public void CheckRuns(string where, RegionPlan scenario, DesignRunner runner, DesignRun[] runs, double[][] summaries)
    {
        // Those that lack a summary are counted over the whole design, and have a warning of their own.
        DesignRun[] sound = [.. runs.Where((_, run) => Lacking(summaries[run]) is null).Take(MostChecked)];
        ofRuns.AddRange(FaultsOf(scenario, runner, sound).SelectMany(faults => faults, (_, fault) => (where, fault)));
        checkedRuns += sound.Length;

        // The run with the highest peak is the likeliest to need a shorter step. One that has blown up counts as highest.
        var peaks = summaries.Select(own => double.IsNaN(own[0]) ? double.PositiveInfinity : own[0]);
        var steepest = runs.Zip(peaks).MaxBy(one => one.Second).First;
        var series = plan.Model.FindSeries(plan.Model.Definition.Roles.Peak) ?? plan.Series[0].Output;
        var ofSteps = plan.Model.IsRandom
            ? RandomWarnings.Of(pool, scenario, steepest.Values)
            : new[] { StepCheck.Of(pool, scenario, series, steepest.Values, "a run's") }.OfType<Warning>();
        ofAnalyses.AddRange(ofSteps.Select(warning => (where, warning)));
    }

    public void CheckTail(string where, SummaryColumn column, IndexEstimates estimates)
    {
        // The time of dying out is not ranked unless every run has one.
        var isConditional = column.Kind == SummaryKind.DiedOutAt && estimates.All.Count < layout.Options.Samples;
        if (estimates.HasHeavyTail && !isConditional)
        {
            heavyTails.Add((where, column, estimates.ShareOfFarthest));
        }
    }

    public void AddRare(string where, IEnumerable<string> names) => ofRare.AddRange(names.Select(name => (where, new Warning(
        WarningKind.Data,
        name,
        $"{name} has the same value in nearly every run, so its effect is unknown, and no index can be trusted. Use more samples, or give "
        + "each of its values a scenario."))));

    /// <summary>The parameters of a run that lacks a summary, and the cause.</summary>
    public string WhyFails(RegionPlan scenario, DesignRunner runner, DesignRun run)
    {
        var named = scenario.Free.Parameters.Zip(run.Values, (parameter, value) => $"{parameter.Name} = {value:G6}")
            .Skip(scenario.Grid.Axes.Count).ToList();
        var values = string.Join(", ", named.Take(MostNamed)) + (named.Count > MostNamed ? " and so on" : "");
        foreach (var (constraint, value) in scenario.Free.Kernels.BrokenAt(scenario.Inputs, run.Values).Take(1))
        {
            return $"With {values}, {constraint.Describe(value)}.";
        }

        var lacking = Lacking(runner.Summarise([run])[0]);
        var cause = runner.Fault is { } fault
            ? $"stops {fault}."
            : FaultsOf(scenario, runner, [run]).Single().FirstOrDefault()?.Text ?? $"has no value of {WordsFor(lacking!)}.";
        return $"With {values}, the run {cause}";
    }

    public IEnumerable<Warning> Summarise(IReadOnlyList<SensitivityAnalysis> analyses) =>
    [
        .. RepeatedWarnings.OfScenarios(
            analyses.SelectMany(OfLostPoints, (one, lost) => (one.Name, lost)), $"{analyses.Count:N0} analyses"),
        .. RepeatedWarnings.OfScenarios(ofRare, $"{analyses.Count:N0} analyses"),
        .. OfHeavyTails(),
        .. OfLeftOutOutputs(),
        .. RepeatedWarnings.OfRuns(ofRuns, count => $"{count:N0} of the {checkedRuns:N0} runs that were checked"),
        .. RepeatedWarnings.OfScenarios(ofAnalyses, "the analyses that were checked"),
        .. RepeatedWarnings.OfScenarios(ofScenarios, $"{plan.Regions.Count:N0} scenarios"),
    ];

    private static string WordsFor(SummaryColumn column) => column.Kind switch
    {
        SummaryKind.Peak => "the peak",
        SummaryKind.PeakTime => "the peak's time",
        SummaryKind.FinalSize => "the final size",
        SummaryKind.R0 => "R0",
        SummaryKind.DiedOut => "dying out",
        SummaryKind.DiedOutEarly => "dying out early",
        SummaryKind.DiedOutAt => "the time of dying out",
        SummaryKind.MostInfected => "the most infected",
        _ => $"the last value of {column.Output}",
    };

    /// <summary>The first summary that a run should have and does not.</summary>
    private SummaryColumn? Lacking(double[] summaries) =>
        layout.Summaries.All.Where((column, i) => layout.Summaries.IsExpected(column) && !double.IsFinite(summaries[i])).FirstOrDefault();

    private IEnumerable<RunFault[]> FaultsOf(RegionPlan scenario, DesignRunner runner, DesignRun[] runs)
    {
        var check = new RunCheck(pool, scenario.Free.Kernels, scenario.Inputs);
        return plan.Model.IsRandom
            ? runs.Chunk(TracedTogether).SelectMany(batch => Trajectories.Trace(runner.Start(batch), plan.Model, scenario.Inputs.Rows))
                .Select(curves => check.OfCurves(curves).ToArray())
            : check.Of(runs.Select(run => run.Values));
    }

    private IEnumerable<Warning> OfLostPoints(SensitivityAnalysis analysis)
    {
        var samples = layout.Options.Samples;
        var fewest = analysis.Quantities.Where(one => layout.Summaries.IsExpected(one.Quantity)).MinBy(one => one.Samples);
        if (analysis.Failed > 0)
        {
            var loss = fewest!.Samples == 0
                ? $"That leaves no point of the design for {WordsFor(fewest.Quantity)}, which has no indices."
                : $"A summary's indices leave out each point at which a run lacks it, up to {samples - fewest.Samples:N0} of the "
                    + $"{samples:N0}, and so may be biased.";
            yield return new(
                WarningKind.Run,
                null,
                $"{analysis.Failed:N0} of {analysis.Runs:N0} runs failed. {analysis.FirstFailure} {loss} Narrow the distributions, or "
                + "keep the model's values in range.");
        }
    }

    private IEnumerable<Warning> OfHeavyTails()
    {
        foreach (var (where, column, share) in heavyTails.Take(1))
        {
            var others = heavyTails.Count > 1 ? $" In all, {heavyTails.Count:N0} summaries have such a run." : "";
            yield return new(
                WarningKind.Data,
                null,
                $"{where}: One run makes {100 * share:F0} % of the variance of {WordsFor(column)}, so its indices and their intervals "
                + $"cannot be trusted. Use more samples, truncate the distributions, or add an output for its logarithm.{others}");
        }
    }

    private IEnumerable<Warning> OfLeftOutOutputs()
    {
        var finals = layout.Summaries.Finals.Length;
        var outputs = plan.Model.Outputs.Count();
        if (finals < outputs)
        {
            yield return new(
                WarningKind.Data,
                null,
                $"There are indices for the last values of {finals:N0} of the {outputs:N0} outputs, since the analyses may keep "
                + $"{DesignLayout.MostValues:N0} numbers in all. For the others, use fewer parameters, scenarios or grid points.");
        }
    }
}
