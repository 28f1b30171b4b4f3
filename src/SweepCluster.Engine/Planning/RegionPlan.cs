using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Grids;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Losses;

namespace SweepCluster.Engine.Planning;

/// <summary>One region or scenario, ready to run.</summary>
internal sealed class RegionPlan
{
    /// <summary>Its place in the job.</summary>
    public required int Index { get; init; }

    public required string Name { get; init; }

    /// <summary>The job's grid with its own settings laid over it.</summary>
    public required IReadOnlyList<Setting> Settings { get; init; }

    public required Grid Grid { get; init; }

    /// <summary>For points of the grid. Estimated parameters are held at their starts.</summary>
    public required KernelCache Kernels { get; init; }

    public required RegionInputs Inputs { get; init; }

    /// <summary>What the estimate may vary. A scenario has only its axes.</summary>
    public required ParameterSpace Free { get; init; }

    /// <summary>Whether its rows are the days since its start.</summary>
    public required bool IsDaily { get; init; }

    /// <summary>What its raw loss means, over all its series.</summary>
    public LossScale Scale => field ??= Kernels.Comparisons.Zip(Inputs.Channels)
        .Select(pair => pair.First.Series.Loss.ScaleFor(pair.Second.Values))
        .Aggregate((sum, next) => sum.Plus(next));

    public long Steps => Kernels.Timeline.Steps(Inputs.Rows);

    /// <summary>The rows that have an observation, in rising order.</summary>
    public int[] ObservedRows => field ??= Channel.RowsOf(Inputs.Channels);

    /// <summary>The places among the job's series of those that it observes.</summary>
    public IEnumerable<int> ObservedSeries => Inputs.Channels.Select(channel => channel.Series).Distinct();

    /// <summary>Every parameter's value at a point of the grid, in the model's order.</summary>
    public double[] ParametersAt(long point) => Kernels.ParametersAt(Inputs, Grid.ValuesOf(point));

    /// <summary>The same at a point of <see cref="Free"/>.</summary>
    public double[] ParametersAtFreePoint(ReadOnlySpan<double> point) => Free.Kernels.ParametersAt(Inputs, point);

    /// <summary>A point of the grid as a point of <see cref="Free"/>.</summary>
    public double[] FreePointAt(long point)
    {
        var parameters = ParametersAt(point);
        return [.. Free.Parameters.Select(parameter => parameters[parameter.Index])];
    }

    /// <param name="series">One that it observes, by its place among the job's series.</param>
    public Loss LossOf(int series) => Kernels.Comparisons.First(one => Inputs.Channels[one.Channel].Series == series).Series.Loss;

    public string NameOf(int parameter) => Kernels.Bound.Model.Parameters[parameter].Name;

    /// <summary>The reported parameters by name.</summary>
    /// <param name="parameters">Every parameter's value, in the model's order.</param>
    public AxisValue[] Describe(double[] parameters) =>
        Array.ConvertAll(Free.Reported, parameter => new AxisValue(NameOf(parameter), parameters[parameter]));

    /// <summary>A series' observations in order of time, each with its place among those of all channels laid end to end.</summary>
    public PlacedValue[] ObservationsOf(int series)
    {
        var found = new List<PlacedValue>();
        var place = 0;
        foreach (var channel in Inputs.Channels)
        {
            for (var i = 0; i < channel.Values.Count && channel.Series == series; i++)
            {
                found.Add(new(channel.Values[i], place + i));
            }

            place += channel.Values.Count;
        }

        return [.. found.OrderBy(one => one.Observed.Row).ThenBy(one => one.Observed.Source)];
    }

    /// <summary>Says what the first combination of a grid without points breaks.</summary>
    public string WhyGridIsEmpty()
    {
        var broken = Kernels.BrokenAt(Inputs, Grid.ValuesOf(0)).Take(1);
        return "No point of the grid keeps every bound."
            + string.Concat(broken.Select(one => $" At the first, {one.Constraint.Describe(one.Value)}."));
    }
}

internal sealed record PlacedValue(ObservedValue Observed, int Place);
