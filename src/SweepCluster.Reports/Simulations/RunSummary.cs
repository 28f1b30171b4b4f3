using SweepCluster.Reports.Figures;

namespace SweepCluster.Reports.Simulations;

/// <summary>One of the numbers that sum up a simulated run, as files and pages show it.</summary>
/// <param name="Column">Its place among <see cref="SimulationResult.Summaries"/>.</param>
/// <param name="Key">Its name in files.</param>
internal sealed record RunSummary(int Column, SummaryKind Kind, string Key, string Title, Markup Meaning)
{
    /// <summary>A page shows the last values of this many outputs.</summary>
    private const int MostFinals = 6;

    /// <summary>Whether it is shown as a percentage.</summary>
    public bool IsShare { get; private init; }

    /// <summary>A mean has a known error only where its runs are independent, which the rows of a table need not be.</summary>
    public bool HasMeanError { get; private init; }

    /// <summary>Whether it is 1 or 0 in each run, so that its mean is a chance.</summary>
    public bool IsChance => Kind is SummaryKind.DiedOut or SummaryKind.DiedOutEarly;

    /// <summary>Every column. Those of the roles are there even if the model names none.</summary>
    public static List<RunSummary> All(ModelDefinition model, SimulationResult simulation)
    {
        static Markup Code(string? name) => Markup.Code(name ?? "");

        var roles = model.Roles;
        var unit = model.TimeUnitName();
        var states = Markup.Names(simulation.InfectedNames(model));
        var takeOff = Words.Number(simulation.DyingOut?.TakeOff ?? 0);

        // The final size and the parameters keep their names, which programs may rely on.
        HashSet<string> taken = ["final_size", .. model.Parameters.Select(parameter => parameter.Name)];
        string Unused(string key) => taken.Add(key) ? key : Unused(key + "_");
        (string Key, string Title, Markup Meaning) Describe(SummaryColumn column) => column.Kind switch
        {
            SummaryKind.Peak => ("peak", "Peak", Markup.Of($"The greatest value of {Code(roles.Peak)}")),
            SummaryKind.PeakTime => ("peak_time", $"Time of peak ({unit})", Markup.Of($"When {Code(roles.Peak)} is greatest")),
            SummaryKind.FinalSize => ("final_size", "Final size", Markup.Of($"The last value of {Code(roles.Infected)}")),
            SummaryKind.R0 => ("r0", "R0", Markup.Of($"{Code(roles.R0)} at time 0")),
            SummaryKind.DiedOut => ("died_out", "Died out", Markup.Of($"Nobody is left in {states} at the end")),
            SummaryKind.DiedOutEarly =>
                ("died_out_early", "Died out early", Markup.Of($"It died out, and the number in {states} never rose by {takeOff}")),
            SummaryKind.DiedOutAt =>
                ("died_out_at", $"Time of dying out ({unit})", Markup.Of($"When a run that died out had nobody left in {states}")),
            SummaryKind.MostInfected => ("most_infected", "Most infected", Markup.Of($"The greatest number in {states} at once")),
            _ => (Unused($"final_{column.Output}"), $"Final {column.Output}", Markup.Of($"The last value of {Code(column.Output)}")),
        };

        var sizeIsShare = Quantities.AreShares(simulation.Runs.Select(run => run.FinalSize));
        return [.. simulation.Summaries.Select((column, i) =>
        {
            var (key, title, meaning) = Describe(column);
            var summary = new RunSummary(i, column.Kind, key, title, meaning) { HasMeanError = !simulation.HasRows() };
            if (summary.IsChance && simulation.Ensembles.Any(ensemble => ensemble.Failed > 0))
            {
                summary = summary with { Meaning = Markup.Of($"{meaning}, among only the runs that did not stop") };
            }

            return summary with { IsShare = summary.IsChance || (column.Kind == SummaryKind.FinalSize && sizeIsShare) };
        })];
    }

    /// <summary>The columns without those of the roles that the model does not name.</summary>
    public static List<RunSummary> Meaningful(ModelDefinition model, SimulationResult simulation) =>
        All(model, simulation).FindAll(summary => summary.Kind switch
        {
            SummaryKind.Peak or SummaryKind.PeakTime => model.Roles.Peak is not null,
            SummaryKind.FinalSize => model.Roles.Infected is not null,
            SummaryKind.R0 => model.Roles.R0 is not null,
            _ => true,
        });

    /// <summary>Those for pages and the terminal. A plain simulation that has others leaves its last values to its curves.</summary>
    public static List<RunSummary> Shown(ModelDefinition model, SimulationResult simulation)
    {
        bool IsShown(string output) => output != model.Roles.Infected && !SmallMultiples.IsElement(output);

        var byKind = Meaningful(model, simulation).ToLookup(summary => summary.Kind == SummaryKind.Final);
        var finals = byKind[true].Where(summary => IsShown(simulation.Summaries[summary.Column].Output!));
        var repeatsPeak = simulation.DyingOut?.States is [var only] && only == model.Roles.Peak;
        var others = byKind[false].Where(summary => !(repeatsPeak && summary.Kind == SummaryKind.MostInfected));
        return [.. others, .. finals.Take(simulation.IsRandom() || simulation.HasRows() || !others.Any() ? MostFinals : 0)];
    }

    public double Value(Run run) => run.Summaries[Column];

    public RunSpread SpreadIn(Ensemble ensemble) => ensemble.Spreads[Column];

    public double MeanErrorOf(RunSpread spread) => HasMeanError ? spread.MeanError : double.NaN;

    /// <summary>As it is named where <see cref="Runs.Means"/> stand in for the runs.</summary>
    public RunSummary AsMean() => IsChance
        ? this with { Meaning = Markup.Of($"{Meaning}, as a share of the runs") }
        : this with { Title = $"{Title}, mean", Meaning = Markup.Of($"{Meaning}, as the mean of the runs") };

    /// <summary>By more than rounding.</summary>
    public bool Varies(IEnumerable<Run> runs) =>
        runs.Select(Value).Where(double.IsFinite).ToList() is [_, ..] values && !new Interval(Key, values.Min(), values.Max()).IsOneValue();

    public string Format(double value) => IsShare ? Words.Percent(value) : Words.Rounded(value, 4);

    /// <summary>The mean with its Monte Carlo error. What no run or every run had is counted, since its error would be 0.</summary>
    public string FormatMean(RunSpread spread) => spread switch
    {
        { Mean: 0 or 1 } when IsChance => $"{(spread.Mean == 0 ? "none of" : "all")} {Words.Number(spread.Runs)}",
        _ when !HasMeanError => Format(spread.Mean),
        { MeanError: > 0 } when IsShare => $"{Words.Rounded(100 * spread.Mean, 4)} ± {Words.Percent(spread.MeanError, 2)}",
        { MeanError: > 0 } => $"{Format(spread.Mean)} ± {Words.Rounded(spread.MeanError, 2)}",
        _ => Format(spread.Mean),
    };
}
