using SweepCluster.Engine.Results;

namespace SweepCluster.Inputs.Tests.Science;

/// <summary>Finds the numbers of a result by name.</summary>
internal static class Lookups
{
    public static double Value(this BestFit best, string parameter) => best.Parameters.Single(value => value.Parameter == parameter).Value;

    public static Profile Profile(this RegionResult region, string parameter) =>
        region.Profiles.Single(profile => profile.Parameter == parameter);

    public static int IndexOf(this Profile profile, double value) => profile.Values.ToList().IndexOf(value);

    public static double LossAt(this Profile profile, double value) => profile.Losses[profile.IndexOf(value)];

    /// <summary>An output on a day of 2020.</summary>
    public static double On(this IReadOnlyList<Curve> curves, string output, int month, int day)
    {
        var curve = curves.Single(curve => curve.Output == output);
        return curve.Values[new DateOnly(2020, month, day).DayNumber - curve.Start.DayNumber];
    }

    public static IReadOnlyList<double> Named(this IReadOnlyList<Column>? columns, string name) =>
        columns!.Single(column => column.Name == name).Values;

    public static Run Run(this SweepResult result, string name) => result.Simulation!.Runs.Single(run => run.Name == name);
}
