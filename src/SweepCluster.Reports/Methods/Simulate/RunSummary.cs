namespace SweepCluster.Reports.Methods.Simulate;

/// <summary>One of the numbers that sum up a simulated run.</summary>
/// <param name="Key">Its name in files.</param>
internal sealed record RunSummary(string Key, string Title, Markup Meaning, Func<Run, double> Value, bool IsShare = false)
{
    /// <summary>The summaries that the model names a role for.</summary>
    public static IEnumerable<RunSummary> Of(ModelDefinition model)
    {
        if (model.Roles.Peak is { } peak)
        {
            yield return new("peak", "Peak", Markup.Of($"The greatest value of {Markup.Code(peak)}"), run => run.Peak);
            yield return new(
                "peak_time",
                $"Time of peak ({model.TimeUnitName()})",
                Markup.Of($"When {Markup.Code(peak)} is greatest"),
                run => run.PeakTime);
        }

        if (model.Roles.Infected is { } infected)
        {
            yield return new(
                "final_size", "Final size", Markup.Of($"The last value of {Markup.Code(infected)}"), run => run.FinalSize, IsShare: true);
        }

        if (model.Roles.R0 is { } r0)
        {
            yield return new("r0", "R0", Markup.Of($"{Markup.Code(r0)} at time 0"), run => run.R0);
        }
    }

    /// <summary>By more than rounding.</summary>
    public bool Varies(IEnumerable<Run> runs) =>
        runs.Select(Value).Where(double.IsFinite).ToList() is [_, ..] values && !new Interval(Key, values.Min(), values.Max()).IsOneValue();

    public string Format(Run run) => IsShare ? Words.Percent(Value(run)) : Words.Rounded(Value(run), 4);
}
