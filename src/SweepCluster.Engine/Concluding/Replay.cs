using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Objectives;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Concluding;

/// <summary>
/// Runs a random fit's paths again, one in each lane, and on beyond the data. A path keeps its random numbers under a projection, so
/// scenarios differ only by their changes. It is always run on the rows of the fit, since other steps would make another path.
/// </summary>
internal sealed class Replay
{
    private readonly RegionDraft draft;
    private readonly RegionInputs inputs;
    private readonly PathCounts[] counts;

    // By output, row and path.
    private readonly double[][][] values;

    /// <param name="wanted">It gives the last time, and that of a projection's changes.</param>
    public Replay(RegionDraft draft, RegionInputs wanted, ParameterChanges? changes)
    {
        this.draft = draft;
        inputs = OwnRows(draft.Region, wanted);
        counts = [.. inputs.Channels.Select((_, channel) => new PathCounts(draft, channel, inputs.Rows))];
        values = [.. draft.Outputs.Select(_ => new double[inputs.Rows + 1][])];
        Run(new(Lineages.ModelOf(draft.Draws.Kernels, draft.Outputs, changes), draft.Pool.Width));
    }

    /// <summary>What went wrong in some paths, in words that follow their name. Null if nothing did.</summary>
    public string? Fault { get; private set; }

    /// <summary>Whether no path has a value of some output at the end.</summary>
    public bool HaveAllFailed => values.Any(output => !output[^1].Any(double.IsFinite));

    /// <summary>The rows on which a region's paths are best shown: its own where those are even, and else the wanted ones.</summary>
    public static RegionInputs RowsFor(RegionPlan region, RegionInputs wanted) =>
        region.Inputs.Timeline.RowLength is null ? wanted : OwnRows(region, wanted);

    /// <summary>The bands of new observations of a series, by channel.</summary>
    public IEnumerable<PathCounts> CountsOf(int series) => counts.Where((_, channel) => inputs.Channels[channel].Series == series);

    /// <summary>By output, row and path. Other rows than the fit's own are interpolated, a flow's by way of its running total.</summary>
    public double[][][] On(RegionInputs rows) => rows.Timeline == inputs.Timeline
        ? values
        : [.. draft.Outputs.Zip(values, (output, own) => Interpolate(own, output.IsFlow, rows))];

    private static RegionInputs OwnRows(RegionPlan region, RegionInputs wanted)
    {
        const double Rounding = 1e-6;
        var own = region.Inputs with { SwitchTime = wanted.SwitchTime };
        var end = wanted.TimeOf(wanted.Rows);
        if (own.Timeline.RowLength is { } length)
        {
            return own with { Rows = (int)Math.Ceiling(end / length - Rounding) };
        }

        var last = own.TimeOf(own.Rows);
        var step = region.Kernels.Bound.Model.Definition.LongestStep;
        var more = (int)Math.Max(0, Math.Ceiling((end - last) / step - Rounding));
        return own with { Rows = own.Rows + more, RowTimes = [.. own.RowTimes, .. Enumerable.Range(1, more).Select(i => last + i * step)] };
    }

    private void Run(ParticleFilter filter)
    {
        var lastRow = Math.Max(inputs.Rows, counts.Max(one => one.LastRow));
        var withCounts = inputs with { Rows = lastRow, Channels = [.. counts.Select(one => one.Channel)] };
        foreach (var row in draft.Draws.Lineages!.Replay(filter, withCounts, draft.Draws.Points, Enumerable.Range(0, lastRow + 1)))
        {
            Record(filter, row);
        }
    }

    private void Record(ParticleFilter filter, int row)
    {
        // A path that has broken a range has a status of NaN, which its values then take. Any other status is 0.
        double[] Kept(ReadOnlySpan<double> lanes)
        {
            var kept = lanes.ToArray();
            var statuses = filter.Particles.Slot(0);
            for (var path = 0; path < kept.Length; path++)
            {
                kept[path] += statuses[path];
            }

            return kept;
        }

        foreach (var (channel, one) in counts.Index().Where(one => one.Item.EndsOn(row)))
        {
            one.Take(Kept(filter.Mean(channel)), Kept(filter.Noise(channel)));
        }

        for (var output = 0; output < values.Length && row <= inputs.Rows; output++)
        {
            values[output][row] = Kept(filter.Output(output));

            // An output such as deaths over cases may well have no value at time 0.
            if (Fault is null && row > 0 && !Array.TrueForAll(values[output][row], double.IsFinite))
            {
                Fault = filter.Fault is { } fault
                    ? $"have an argument go out of range, and such paths are left out from there on. The first is {fault}."
                    : $"overflow or are undefined at t = {inputs.RoundTimeOf(row):G6}, first in {draft.Outputs[output].Name}.";
            }
        }
    }

    private double[][] Interpolate(double[][] own, bool isFlow, RegionInputs rows)
    {
        double[][] known = [.. own];
        for (var row = 1; row < known.Length && isFlow; row++)
        {
            known[row] = [.. known[row - 1].Zip(own[row], (total, more) => total + more)];
        }

        var next = 1;
        double[] At(int row)
        {
            while (next < inputs.Rows && inputs.TimeOf(next) < rows.TimeOf(row))
            {
                next++;
            }

            var share = Math.Min(1, (rows.TimeOf(row) - inputs.TimeOf(next - 1)) / (inputs.TimeOf(next) - inputs.TimeOf(next - 1)));
            return [.. known[next - 1].Zip(known[next], (before, after) => double.Lerp(before, after, share))];
        }

        double[][] found = [.. Enumerable.Range(0, rows.Rows + 1).Select(At)];
        return isFlow ? [found[0], .. found.Zip(found.Skip(1), (before, after) => after.Zip(before, (a, b) => a - b).ToArray())] : found;
    }
}
