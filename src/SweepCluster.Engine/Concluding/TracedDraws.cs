using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Concluding;

/// <summary>The outputs of a region's draws, from which the line and the band of any row, or of a sum over rows, follow.</summary>
internal sealed class TracedDraws
{
    private readonly Draws draws;

    // By output, row and draw.
    private readonly double[][][] values;

    public TracedDraws(RegionDraft draft, Draws draws, RegionInputs inputs, ParameterChanges? changes = null)
    {
        this.draws = draws;
        if (draws.Lineages is not null)
        {
            Paths = new(draft, inputs, changes);
            values = Paths.On(inputs);
            return;
        }

        values = [.. draft.Outputs.Select(_ => Enumerable.Range(0, inputs.Rows + 1).Select(_ => new double[draws.Points.Count]).ToArray())];
        var tracer = new Tracer(draft.Pool, draws.Kernels, inputs, draft.Outputs, changes);
        var first = 0;
        foreach (var batch in draws.Points.Chunk(tracer.Capacity))
        {
            tracer.Run(batch);
            for (var output = 0; output < values.Length; output++)
            {
                for (var row = 0; row <= inputs.Rows; row++)
                {
                    tracer.At(output, row).CopyTo(values[output][row].AsSpan(first));
                }
            }

            first += batch.Length;
        }
    }

    /// <summary>Null unless the model is random.</summary>
    public Replay? Paths { get; }

    /// <summary>An output on one row, in each draw.</summary>
    public double[] At(int output, int row) => values[output][row];

    /// <summary>An output on each row.</summary>
    public Spread[] Of(int output) => Array.ConvertAll(values[output], draws.Summarise);

    /// <summary>An output's sum over the rows of an observation.</summary>
    public Spread Of(int output, in ObservedValue observed)
    {
        var sums = new double[draws.Points.Count];
        for (var row = observed.FirstRow; row <= observed.Row; row++)
        {
            for (var draw = 0; draw < sums.Length; draw++)
            {
                sums[draw] += values[output][row][draw];
            }
        }

        return draws.Summarise(sums);
    }
}
